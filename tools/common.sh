# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034
# Paths and progress reporting for the scripts in this folder.

set -euo pipefail

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# The default release of FRR is built in build/, and any other in a folder of its own there.
export FRR=${FRR:-10.3}
SHARED=$TOP/build
BUILD=$SHARED
[ "$FRR" = 10.3 ] || BUILD=$SHARED/$FRR
LOGS=$BUILD/logs
mkdir -p "$LOGS"

# Debian's Python modules are only visible to Debian's interpreter.
export PYTHON=${PYTHON:-/usr/bin/python3}
export PATH=$PATH:/usr/sbin:/sbin

say() {
	printf '==> %s\n' "$*"
}

die() {
	printf 'error: %s\n' "$1" >&2
	shift
	[ $# -eq 0 ] || printf '       %s\n' "$@" >&2
	exit 1
}

# The trees under build/ must not depend on the user's own settings of git.
without_git_settings() {
	env GIT_CONFIG_{GLOBAL,SYSTEM}=/dev/null GIT_{AUTHOR,COMMITTER}_NAME=ldpd-ext \
		GIT_{AUTHOR,COMMITTER}_EMAIL=ldpd-ext@example.invalid "$@"
}

tree_git() {
	without_git_settings git -c init.defaultBranch=main -c gc.auto=0 "$@"
}

# The loops that our C uses and that FRR's style checkers do not know.
loop_macros() {
	grep -rhoP '^#define \K(\w+_)?each(_\w+)?(?=\()' "$TOP/ldpd-ext" | sort -u
	printf '%s\n' frr_rev_each json_object_object_foreach
}

# Adds them to the .clang-format on its input.
with_our_loops() {
	sed "s/^ForEachMacros:.*/&$(loop_macros | sed "s/.*/\\\\n  - '&'/" | tr -d '\n')/"
}

# step LOG TITLE ADVICE COMMAND...
# Runs COMMAND with its output in build/logs/LOG.log and shows a line of
# progress every 15 seconds. On failure, shows the log's end and ADVICE.
step() {
	local log=$LOGS/$1.log title=$2 advice=$3 start=$SECONDS shown=$SECONDS pid
	shift 3

	say "$title"
	"$@" >"$log" 2>&1 </dev/null &
	pid=$!
	# shellcheck disable=SC2064
	trap "pkill -P $pid; kill $pid; exit 130" INT TERM
	while kill -0 "$pid" 2>/dev/null; do
		sleep 0.1
		if ((SECONDS - shown >= 15)); then
			shown=$SECONDS
			printf '    %4ds  %.70s\n' $((SECONDS - start)) "$(tail -n 1 "$log")"
		fi
	done
	trap - INT TERM
	wait "$pid" && return
	tail -n 30 "$log" >&2
	die "this step failed: $title" "$advice" "The whole log is $log"
}

# library_folder PREFIX: under /usr, it is the one that Debian's frr has its modules in.
library_folder() {
	if [ "$1" = /usr ]; then echo "/usr/lib/$(gcc -print-multiarch)/frr" | tr -s /; else echo "$1/lib/frr"; fi
}

# The time of the last commit
project_version() {
	git -C "$TOP" log -1 --format=%cd --date=format:%Y%m%d.%H%M 2>/dev/null || echo 0
}
