name: Release

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]

permissions:
  contents: read

jobs:
  tests:
    uses: ./.github/workflows/tests.yml
  hassfest:
    uses: ./.github/workflows/hassfest.yml
  release:
    needs: [tests, hassfest]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: astral-sh/setup-uv@v7
      - name: Build, with this repository's address in the manifest
        run: scripts/release --tag "$GITHUB_REF_NAME"
      - name: Publish
        run: gh release create "$GITHUB_REF_NAME" dist/*.zip dist/*.whl --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
