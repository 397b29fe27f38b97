#include "clients/viewer/sound.h"

#include <alsa/asoundlib.h>
#include <gdk/gdk.h>
#include <math.h>
#include <stdbool.h>

#include "proto/common/array.h"

enum {
	RATE_HZ = 48000,
	NOTE_FRAMES = RATE_HZ / 6,
	FADE_FRAMES = RATE_HZ / 100,
	LATENCY_US = 100000,
};

static const double notes_hz[][2] = {
	[SOUND_GO] = { 600, 900 }, [SOUND_BACK] = { 600, 400 }, [SOUND_DONE] = { 1200, 1200 }
};

static gboolean beep(void *unused)
{
	gdk_display_beep(gdk_display_get_default());
	return G_SOURCE_REMOVE;
}

static void play(void *data, void *unused)
{
	const double *pitch_hz = data;
	int16_t frames[2 * NOTE_FRAMES];
	snd_pcm_t *pcm = NULL;

	for (int i = 0; i < 2 * NOTE_FRAMES; i++) {
		const int note = i / NOTE_FRAMES, at = i % NOTE_FRAMES;

		frames[i] = (int16_t)(14000 * fmin(fmin(at, NOTE_FRAMES - at) / FADE_FRAMES, 1) *
		                      sin(2 * M_PI * pitch_hz[note] * at / RATE_HZ));
	}
	if (snd_pcm_open(&pcm, "default", SND_PCM_STREAM_PLAYBACK, 0) < 0 ||
	    snd_pcm_set_params(pcm, SND_PCM_FORMAT_S16, SND_PCM_ACCESS_RW_INTERLEAVED, 1, RATE_HZ,
	                       true, LATENCY_US) < 0 ||
	    snd_pcm_writei(pcm, frames, ARRAY_SIZE(frames)) < 0 || snd_pcm_drain(pcm) < 0)
		g_idle_add(beep, NULL);
	if (pcm)
		snd_pcm_close(pcm);
}

static void keep_quiet(const char *file, int line, const char *function, int error,
                       const char *format, ...)
{
}

void sound_play(Pb__Sound sound)
{
	static GThreadPool *player;

	if (!player) {
		/* A PC without a sound card would get a page of errors for each cue. */
		snd_lib_error_set_handler(keep_quiet);
		player = g_thread_pool_new(play, NULL, 1, false, NULL);
	}
	/* A late cue is a wrong cue. */
	if (sound > SOUND_NONE && (size_t)sound < ARRAY_SIZE(notes_hz) &&
	    g_thread_pool_unprocessed(player) == 0)
		g_thread_pool_push(player, (void *)notes_hz[sound], NULL);
}
