/* Times spandsp at one job, in 20 ms frames, and prints nanoseconds of CPU a sample.
 *
 *   signals modulate|cadence|tone SAMPLES
 *   signals demodulate|dtmf SAMPLES <audio
 *
 * Audio is 16-bit PCM at 8 kHz, and is heard over and over. Hearing nothing in it is a failure.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <spandsp.h>

enum { FRAME = 160, LONGEST = 80000 };

static int16_t audio[LONGEST], frame[FRAME];
static int length, heard;
static void *state;

static void count_message(void *unused, const uint8_t *message, int size) { heard++; }
static void count_keys(void *unused, const char *keys, int size) { heard += size; }

static int modulate(void)
{
    uint8_t message[256];
    int samples = 0, made;

    adsi_tx_init(state, ADSI_STANDARD_JCLIP);
    int size = adsi_add_field(state, message, -1, JCLIP_MDMF_CALLERID, NULL, 0);
    size = adsi_add_field(state, message, size, JCLIP_CALLER_NUMBER, (const uint8_t *)"0312345678", 10);
    adsi_tx_put_message(state, message, size);
    do
        samples += made = adsi_tx(state, frame, FRAME);
    while (made == FRAME);
    return samples;
}

static int generate(void)
{
    int samples = 0;

    for (int i = 0; i < 150; i++)
        samples += tone_gen(state, frame, FRAME);
    return samples;
}

static int demodulate(void)
{
    for (int at = 0; at < length; at += FRAME)
        adsi_rx(state, audio + at, FRAME);
    return length;
}

static int detect(void)
{
    for (int at = 0; at < length; at += FRAME)
        dtmf_rx(state, audio + at, FRAME);
    return length;
}

static double nanoseconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

int main(int argc, char **argv)
{
    int (*job)(void) = generate;

    if (argc != 3)
        return 2;
    length = fread(audio, sizeof frame, LONGEST / FRAME, stdin) * FRAME;
    if (!strcmp(argv[1], "modulate")) {
        job = modulate;
        state = adsi_tx_init(NULL, ADSI_STANDARD_JCLIP);
    } else if (!strcmp(argv[1], "cadence")) { /* Japan's ringback: 400 Hz modulated, 1 s on and 2 s off */
        state = tone_gen_init(NULL, tone_gen_descriptor_init(NULL, 400, -19, -16, 85, 1000, 2000, 0, 0, 1));
    } else if (!strcmp(argv[1], "tone")) { /* Japan's dial tone */
        state = tone_gen_init(NULL, tone_gen_descriptor_init(NULL, 400, -19, 0, 0, 1000, 0, 0, 0, 1));
    } else if (!strcmp(argv[1], "demodulate") && length) {
        job = demodulate;
        state = adsi_rx_init(NULL, ADSI_STANDARD_JCLIP, count_message, NULL);
    } else if (!strcmp(argv[1], "dtmf") && length) {
        job = detect;
        state = dtmf_rx_init(NULL, count_keys, NULL);
    } else {
        return 2;
    }

    double samples = 0, wanted = atof(argv[2]), began = nanoseconds();
    while (samples < wanted)
        samples += job();
    printf("%f\n", (nanoseconds() - began) / samples);
    return length && !heard;
}
