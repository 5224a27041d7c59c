"""`footbridge run`."""

from footbridge.cli.options import ScenarioArgument, Settings, scenario_with


def run(scenario: ScenarioArgument, settings: Settings = None) -> None:
    """Simulate a crowd event."""
    print(scenario_with(scenario, settings).to_toml())
