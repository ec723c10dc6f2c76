# Every target checks for what it needs first, so each works on a new machine with Rust.
.DEFAULT_GOAL := help
.NOTPARALLEL:
.PHONY: help run test lint interop faults faults-check bench check-api check-install

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-13s %s\n", $$1, $$2 }' Makefile

run: ## Build and start Doorward (RELEASE=1 optimises, ARGS="--dev" passes flags)
	@scripts/run $(ARGS)

test: ## Run the Rust tests, then the dashboard's in Chromium
	@scripts/test rust dashboard

lint: ## Check with rustfmt, clippy, eslint, tsc, ruff, mypy and shellcheck
	@scripts/lint

interop: ## Test against real apps, clients, identity providers, proxies and MCP tools
	@scripts/test interop

faults: ## Break a cluster under load and print the figures
	@FAULTS_FULL=1 scripts/test faults

faults-check: ## Check correctness under the same faults, without the timings
	@scripts/test faults

bench: ## Measure against Envoy and HAProxy
	@scripts/bench/run $(ARGS)

check-api: ## Check that the public Rust API still offers all that the last release did
	@scripts/check-api

check-install: ## Install from git and from the packages, and build the README's example
	@scripts/check-install
