name: Release

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency: release # two pushes must not publish one version side by side

jobs:
  tests:
    uses: ./.github/workflows/tests.yml
  hassfest:
    uses: ./.github/workflows/hassfest.yml
  release:
    needs: [tests, hassfest]
    if: github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # with the tags
          persist-credentials: false
      - uses: astral-sh/setup-uv@v7
      - name: Build, with this repository's address in the manifest
        run: scripts/release
      - name: Publish, unless this version has a release
        run: |
          tag="v$(python3 -c 'import json, sys; print(json.load(sys.stdin)["version"])' <custom_components/rs485_instruments/manifest.json)"
          published=$(gh api --paginate "repos/$GH_REPO/releases" --jq '.[] | select(.draft | not) | .tag_name')
          if grep --quiet --line-regexp --fixed-strings "$tag" <<<"$published"; then
            echo "$tag is already published. Raise the version to publish again."
          elif tagged=$(git rev-parse --quiet --verify "refs/tags/$tag^{commit}") && [ "$tagged" != "$GITHUB_SHA" ]; then
            echo "::error::The tag $tag is on another commit, and has no release. Delete the tag, or raise the version."
            exit 1
          else
            gh release create "$tag" dist/*.zip dist/*.whl --target "$GITHUB_SHA" --title "$tag" --notes-file dist/notes.md
          fi
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
