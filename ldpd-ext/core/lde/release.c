// SPDX-License-Identifier: GPL-2.0-or-later
/* Holds back the Release of a replaced label. */

#include <zebra.h>

#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/release.h"

DEFINE_MTYPE_STATIC(LDP_EXT, RELEASE, "Release held back");

PREDECL_DLIST(releases);

struct release {
	struct releases_item item;
	struct ext_wait wait;
	const struct ext_peer *peer;
	const struct ext_feature *feature;
	size_t len;
	uint8_t tlvs[];
};

DECLARE_DLIST(releases, struct release, item);

static struct releases_head releases = INIT_DLIST(releases);

static void release_free(struct release *release)
{
	ext_kernel_cancel(&release->wait);
	releases_del(&releases, release);
	XFREE(MTYPE_RELEASE, release);
}

static void send_now(struct ext_wait *wait)
{
	struct release *release = container_of(wait, struct release, wait);

	stream_put(ext_msg_begin(), release->tlvs, release->len);
	ext_peer_send(release->peer, release->feature, MSG_TYPE_LABELRELEASE, 0);
	release_free(release);
}

/* A neighbor that never stops replacing labels must not fill the memory while zebra is slow. */
#define MAX_RELEASES (1U << 18)

void ext_release_send(const struct ext_peer *peer, const struct ext_feature *feature,
		      const struct stream *tlvs)
{
	size_t header = offsetof(struct ext_send, tlvs), len = stream_get_endp(tlvs) - header;
	struct release *release;

	if (!ext_kernel_has_mpls() || releases_count(&releases) >= MAX_RELEASES) {
		ext_peer_send(peer, feature, MSG_TYPE_LABELRELEASE, 0);
		return;
	}

	release = XCALLOC(MTYPE_RELEASE, sizeof(*release) + len);
	release->peer = peer;
	release->feature = feature;
	release->len = len;
	memcpy(release->tlvs, STREAM_DATA(tlvs) + header, len);
	releases_add_tail(&releases, release);
	ext_kernel_wait(&release->wait, send_now);
}

void ext_releases_hurry(const struct ext_peer *peer)
{
	struct release *release;

	frr_each_safe (releases, &releases, release)
		if (release->peer == peer)
			send_now(&release->wait);
}

void ext_releases_drop(const struct ext_peer *peer)
{
	struct release *release;

	frr_each_safe (releases, &releases, release)
		if (!peer || release->peer == peer)
			release_free(release);
}
