name: Tests

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 4 * * 1" # a new Home Assistant can break what has not changed
  workflow_call:

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # a test installs from this clone, and git cannot serve a shallow one
          persist-credentials: false
      - uses: astral-sh/setup-uv@v7
      - run: bash .ci/run
