name: hassfest

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  hassfest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: astral-sh/setup-uv@v7
      - name: Take the manifest as it is released, with this repository's address
        run: |
          # Not scripts/release: hassfest would also find the manifests in its .venv.
          uv run --no-project --python 3.14 python -m tooling.release
          unzip -o dist/rs485_instruments.zip manifest.json -d custom_components/rs485_instruments
      - uses: home-assistant/actions/hassfest@master
