name: HACS

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  hacs:
    runs-on: ubuntu-latest
    steps:
      # It reads the repository through GitHub's API, so filling in a checkout would change
      # nothing; the placeholder is a well-formed address. It also wants the repository to have
      # a description, topics and issues.
      - uses: hacs/action@main
        with:
          category: integration
