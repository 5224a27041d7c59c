# docker build -t footbridge .
# docker run --rm --user "$(id -u):$(id -g)" -v "$PWD:/data" footbridge run straight
FROM dolfinx/dolfinx:v0.11.0

COPY . /tmp/source
RUN export PIP_NO_CACHE_DIR=1 \
    && python3 /tmp/source/scripts/lib/image.py paths \
    && python3 /tmp/source/scripts/lib/system.py compiler render \
    && python3 /tmp/source/scripts/lib/install.py video \
    && rm -rf /tmp/source /var/lib/apt/lists/*

# The base image's PYTHONPATH ends in a colon, which would put the user's files in /data ahead of
# Python's own modules. image.py has kept its folders.
ENV PYTHONPATH=

# Any user id may run the image, so the home is open to all. One small run proves the install and
# leaves the compiled kernels there.
ENV HOME=/home/footbridge
RUN mkdir -p "$HOME" /data \
    && footbridge run straight --set deck.length=5 --set crowd.size=5 \
        --set numerics.mesh=unstructured -o /tmp/trial \
    && rm -rf /tmp/trial \
    && chmod -R a+rwX "$HOME" /data

USER 1000:1000
WORKDIR /data
ENTRYPOINT ["footbridge"]
CMD ["--help"]
