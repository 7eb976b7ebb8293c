# Checks this repository's proofs, and is the example that docs/ci.md walks through.
name: Proofs

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  TACHIS_CACHE_DIR: /tmp/tachis-cache

jobs:
  prove:
    runs-on: ubuntu-latest
    container: debian:13
    strategy:
      fail-fast: false
      matrix:
        command: [check examples, status theories]
        shard: [1, 2]
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git make python3
      - uses: actions/checkout@v5
      - run: make setup
      - uses: actions/cache@v5
        with:
          path: ${{ env.TACHIS_CACHE_DIR }}
          key: tachis-${{ strategy.job-index }}-${{ github.sha }}
          restore-keys: tachis-${{ strategy.job-index }}-
      # Exit code 1 means that something is unproved, which is for the joined report to judge.
      - run: >
          .venv/bin/tachis ${{ matrix.command }} --shard ${{ matrix.shard }}/2 --format json
          > report-${{ strategy.job-index }}.json || [ $? = 1 ]
      - uses: actions/upload-artifact@v6
        with:
          name: report-${{ strategy.job-index }}
          path: report-*.json

  report:
    needs: prove
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install .
      - uses: actions/download-artifact@v7
        with:
          pattern: report-*
          merge-multiple: true
      - run: tachis dashboard report-*.json examples/studies.toml -o site
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site
      - run: tachis report report-*.json --format markdown >> "$GITHUB_STEP_SUMMARY" || [ $? = 1 ]
      - run: tachis report report-*.json --format github

  publish:
    needs: report
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
