# Builds the web book and publishes it on GitHub Pages. docs/book.md says how to turn it on.
name: Publish the site

env:
  SOLUTIONS: show  # Write "hide" for a site that holds no solution.

on:
  push:
  workflow_dispatch:

permissions: {}

concurrency:
  group: site-${{ github.ref }}

jobs:
  build:
    # Only the default branch is published, whatever its name is.
    if: github.ref == format('refs/heads/{0}', github.event.repository.default_branch)
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      # The newest cache is restored even if the key differs. The build then redraws what is stale.
      - uses: actions/cache@v5
        with:
          path: _build
          key: frames-${{ hashFiles('notebooks/*.ipynb', 'prlib/**', 'book/**', 'constraints.txt') }}
          restore-keys: frames-
      - name: Build the site
        env:
          PRIVATE: ${{ github.event.repository.private }}
        run: |
          options=()
          case "$SOLUTIONS" in
            show) ;;
            hide) options+=(--no-solutions) ;;
            *) echo "SOLUTIONS must be show or hide, and not $SOLUTIONS."; exit 1 ;;
          esac
          # Binder cannot open a private repository, so its site gets no buttons.
          if [ "$PRIVATE" != true ]; then
            options+=("--repository=$GITHUB_REPOSITORY" "--branch=$GITHUB_REF_NAME")
          fi
          python start.py site "${options[@]}"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _site

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
