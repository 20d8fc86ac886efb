// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * lab.sh preloads this into User-Mode Linux, which saves a process's vector registers in a buffer
 * of a fixed size. On a CPU with AMX the host refuses to restore so short a buffer, and the guest
 * panics at its first process. No guest process can use AMX, so zeros make up the length.
 */

#include <elf.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include <linux/ptrace.h>

static char registers[1 << 16];
static struct iovec whole = { registers };

static struct iovec *lengthen(pid_t pid, const struct iovec *given)
{
	if (!whole.iov_len) {
		whole.iov_len = sizeof(registers);
		syscall(SYS_ptrace, PTRACE_GETREGSET, pid, NT_X86_XSTATE, &whole);
		memset(registers, 0, sizeof(registers));
	}
	memcpy(registers, given->iov_base, given->iov_len);
	return &whole;
}

long ptrace(int request, pid_t pid, void *address, void *data)
{
	long word;

	if (request == PTRACE_SETREGSET && (long)address == NT_X86_XSTATE)
		data = lengthen(pid, data);
	if (request < PTRACE_PEEKTEXT || request > PTRACE_PEEKUSR)
		return syscall(SYS_ptrace, request, pid, address, data);
	return syscall(SYS_ptrace, request, pid, address, &word) < 0 ? -1 : word;
}
