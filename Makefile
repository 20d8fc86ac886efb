# SPDX-License-Identifier: GPL-2.0-or-later
# The one entry point. "make help" lists the targets.

MAKEFLAGS += --no-print-directory
PYTHON ?= /usr/bin/python3
DEMO ?= external
PREFIX ?= /usr/local
override FRR := $(shell FRR='$(FRR)' FRR_SRC='$(FRR_SRC)' tools/release.sh)
$(if $(FRR),,$(error there is no release of FRR to build on))
export PYTHON FRR FRR_SRC LIBYANG_SRC DEBIAN_MIRROR KERNEL RUNS SIZES KINDS AGAIN SEEDS

.NOTPARALLEL:
.PHONY: all stock sanitized sources test-packages demo lab lint unit sim fuzz test test-all \
	bench install deb export export-fixes patches format clean help

all: sources ## Build patched FRR in build/install (FRR=10.7 for build/10.7, FRR_SRC=your tarball or checkout)
	@tools/build-frr.sh patched

stock: sources ## Build the same FRR with no patches in build/stock
	@tools/build-frr.sh stock

sanitized: sources ## Build patched FRR with ASan and UBSan in build/sanitized
	@tools/build-frr.sh sanitized

sources:
	@tools/packages.sh build
	@tools/build-libyang.sh
	@tools/patches.sh apply

test-packages:
	@tools/packages.sh lab check

demo: all ## Run real routers and show packets crossing them (DEMO=name)
	@tools/demo.sh $(DEMO)

lab: all ## The same, left up with vtysh at hand (DEMO=name)
	@tools/demo.sh $(DEMO) --stay

lint: all test-packages ## Run the linters
	@tools/lint.sh

format: sources test-packages ## Format our C in FRR's style
	@tools/lint.sh --format

unit: all test-packages ## Run the codecs' unit tests and a short seeded fuzz
	@tools/unit.sh

sim: all test-packages ## Test the protocol with no daemons (K=words of a test's name, SEEDS=1-1000)
	@tools/sim.sh $(if $(K),-k '$(K)')

fuzz: all test-packages ## Fuzz each codec (FUZZ=target, FUZZ_SECONDS=600)
	@tools/unit.sh --fuzz $(or $(FUZZ_SECONDS),600) $(FUZZ)

test: $(if $(T),all test-packages,lint unit sim) ## Lint, unit tests, the simulator and topotests (T=suite, KERNEL=host|uml|qemu)
	@$(PYTHON) tools/suites.py $(T)

test-all: lint unit sim sanitized ## The same, with the long suites; goes on where it stopped (AGAIN=1 starts afresh)
	@SEEDS=1-200 tools/sim.sh --sanitized
	@$(PYTHON) tools/suites.py --all $(T)

bench: all stock test-packages ## Compare with stock FRR (B=name, RUNS=3, AGAIN=1)
	@$(PYTHON) tools/bench.py $(B)

install: sources ## Install under DESTDIR and PREFIX (/usr/local), with configuration in /etc/frr
	@tools/install.sh "$(DESTDIR)" "$(PREFIX)"

deb: sources ## Make a Debian package in build/deb
	@tools/deb.sh

export: sources ## Write one self-contained series for plain FRR to build/export
	@tools/export.sh

export-fixes: sources ## Write the fixes that need no extension to build/export-fixes
	@tools/export.sh --fixes

patches: ## Write the commits of build/frr out to patches/
	@tools/patches.sh save

clean: ## Remove build/, with every release in it (FRR=10.7 removes only build/10.7)
	rm -rf build$(addprefix /,$(filter-out 10.3,$(FRR)))

help: ## Show this list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | expand -t 14
