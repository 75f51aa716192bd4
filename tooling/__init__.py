"""What the scripts run: the demo, the benchmark, the release and the generated files."""

from pathlib import Path

ROOT = Path(__file__).parent.parent
DOMAIN = "rs485_instruments"
COMPONENT = ROOT / "custom_components" / DOMAIN
