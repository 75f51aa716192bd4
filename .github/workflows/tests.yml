name: Tests

on:
  pull_request:
  workflow_call: # a push to main runs it through the release

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: astral-sh/setup-uv@v7
      - uses: mamba-org/setup-micromamba@v2 # scripts/test gets actionlint with it
      - run: bash .ci/run
