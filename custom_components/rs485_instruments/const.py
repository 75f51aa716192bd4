"""Names that are stored in config entries or used in automations; they never change."""

from typing import Final

DOMAIN: Final = "rs485_instruments"
MINOR_VERSION: Final = 3
SUBENTRY_TYPE: Final = "instrument"
AUTO: Final = "auto"
PANEL_PATH: Final = "rs485-instruments"

CONF_PORT: Final = "port"
CONF_BAUDRATE: Final = "baudrate"
CONF_PARITY: Final = "parity"
CONF_STOPBITS: Final = "stopbits"
CONF_BYTESIZE: Final = "bytesize"
CONF_HOST: Final = "host"
CONF_TCP_PORT: Final = "tcp_port"
CONF_PROTOCOL: Final = "protocol"
PROTOCOL_TUNNEL: Final = "tunnel"
PROTOCOL_MODBUS_TCP: Final = "modbus_tcp"

CONF_SCAN_INTERVAL: Final = "scan_interval"
CONF_NAME: Final = "name"
CONF_ADDRESS: Final = "address"
CONF_MODEL: Final = "model"
CONF_BUILD: Final = "build"
CONF_FRAMING: Final = "framing"
CONF_ASCII_DELIMITER: Final = "ascii_delimiter"
CONF_UNIT: Final = "unit"
CONF_LIMITS: Final = "limits"

CONF_FIRST_ADDRESS: Final = "first_address"
CONF_LAST_ADDRESS: Final = "last_address"
DEFAULT_LAST_ADDRESS: Final = 32
HIGHEST_ADDRESS: Final = 255

# It stands in the manifest's links until a release fills in the repository.
NO_REPOSITORY = "REPOSITORY-PLACEHOLDER"
