name: hassfest

on:
  pull_request:
  workflow_call: # a push to main runs it through the release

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
      # hassfest checks every manifest in the workspace, the benchmark's and those in .venv too.
      - name: Replace the checkout with the integration as it is released
        run: |
          scripts/release --output "$RUNNER_TEMP/dist"
          find "$GITHUB_WORKSPACE" -mindepth 1 -delete
          python3 -m zipfile --extract "$RUNNER_TEMP/dist/rs485_instruments.zip" custom_components/rs485_instruments
      - uses: home-assistant/actions/hassfest@master
