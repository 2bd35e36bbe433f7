# Runs the tests on each system. For a tag that starts with `v`, it also attaches binaries to a release.
name: Systems

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x86_64, machine: ubuntu-22.04 }
          - { name: linux-aarch64, machine: ubuntu-22.04-arm }
          - { name: macos-aarch64, machine: macos-15 }
          - { name: macos-x86_64, machine: macos-15-intel }
          - { name: windows-x86_64, machine: windows-2022 }
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.machine }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal --component clippy,rustfmt --no-self-update
      - run: rustup default stable
      - if: runner.os == 'Linux'
        run: .ci/run
      # Here a test that lacks a program, such as ocamlyacc, skips itself and says so.
      - if: runner.os != 'Linux'
        run: CI=false cargo test --locked --no-fail-fast
      - run: cargo build --locked --release
      - run: target/release/rml selftest --count 1000 --jobs 2
      - name: Pack the binary
        env:
          NAME: rml-${{ matrix.name }}
        run: |
          mkdir packed
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "packed/$NAME.zip" ./target/release/rml.exe README.md
          else
            tar -czf "packed/$NAME.tar.gz" README.md -C target/release rml
          fi
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: packed

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: test
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
          path: packed
      - env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" packed/* --repo "$GITHUB_REPOSITORY" --verify-tag --notes ""
