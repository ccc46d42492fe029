name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    env:
      # One wheel for the stable ABI serves every later CPython.
      CIBW_BUILD: cp311-*
      CIBW_SKIP: "*-musllinux_*"
      CIBW_ARCHS: native
      # Linux wheels are built in a container that has an old C library and no Rust.
      CIBW_BEFORE_ALL_LINUX: curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --profile minimal
      CIBW_ENVIRONMENT_LINUX: PATH=$HOME/.cargo/bin:$PATH
      CIBW_TEST_COMMAND: huff --version && python -c "import huf; assert huf.decompress(huf.compress(b'a')) == b'a'"
      MACOSX_DEPLOYMENT_TARGET: "11.0"
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup toolchain install stable --profile minimal --no-self-update && rustup default stable
      - run: pip install build cibuildwheel
      - name: Pack the command, which is static on Linux
        run: .ci/pack
      - run: cibuildwheel --output-dir dist
      - if: runner.os == 'Linux' && runner.arch == 'X64'
        run: python -m build --sdist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
