name: Newest Home Assistant

on:
  schedule:
    - cron: "17 4 * * 1" # a new Home Assistant can break what has not changed
  workflow_dispatch:

permissions:
  contents: read

jobs:
  install:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: astral-sh/setup-uv@v7
      - run: scripts/test tests/install/test_install.py --newest-home-assistant
