# conda env create -f environment.yml && conda activate footbridge
name: footbridge
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - fenics-dolfinx=0.11
  - petsc=*=real*
  - petsc4py
  - mpich
  - python-gmsh=4.15
  - c-compiler
  # Compiled libraries come from conda too, so that one process holds one copy of each.
  - matplotlib-base>=3.9
  - numba>=0.61
  - numpy>=2
  - pandas>=2.2.2
  - pillow>=10.3
  - psutil>=5.9.4
  - pydantic>=2.10
  - pyogrio>=0.10
  - pyproj>=3.6.1
  - pyvista>=0.45
  - scipy>=1.13
  - shapely>=2.1
  - pip
  # footbridge itself and the rest of what pyproject.toml lists. Never the `binary` extra here.
  - pip:
      - .[video]
