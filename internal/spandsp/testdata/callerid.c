/* A command line for spandsp's caller-ID modem. Audio is 16-bit PCM at 8 kHz
 * in the machine's byte order.
 *
 *   callerid read STANDARD                 audio in, a line a message out
 *   callerid write STANDARD TYPE FIELD...  audio out
 *   callerid time STANDARD TYPE FIELD...   ns a sample to send and to read
 *
 * TYPE is a byte, and a FIELD is a code byte and its value, all in hexadecimal.
 * A line has the frame, then the message's type and its fields in that form.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <spandsp.h>

enum { FRAME = 160, LONGEST_BURST = 32000, LONGEST_FIELD = 64, LONGEST_MESSAGE = 256, TIMED_BURSTS = 2000 };

static const struct standard {
    const char *name;
    int id;
} standards[] = {
    {"ntt", ADSI_STANDARD_JCLIP},
    {"bellcore", ADSI_STANDARD_CLASS},
    {"etsi", ADSI_STANDARD_CLIP},
    {"bt", ADSI_STANDARD_CLIP},
    {"dtmf", ADSI_STANDARD_CLIP_DTMF},
};

static const struct standard *standard;
static adsi_rx_state_t *receiver;

static void print_hex(const uint8_t *bytes, int length)
{
    for (int i = 0; i < length; i++)
        printf("%02x", bytes[i]);
    putchar(' ');
}

static void print_message(void *unused, const uint8_t *message, int length)
{
    uint8_t type;
    const uint8_t *body;
    int size, position = -1;

    print_hex(message, length);
    while ((position = adsi_next_field(receiver, message, length, position, &type, &body, &size)) > 0) {
        printf("%02x", type);
        print_hex(body, body ? size : 0);
    }
    putchar('\n');
}

static void ignore_message(void *unused, const uint8_t *message, int length) {}

static void read_audio(void)
{
    int16_t frame[FRAME];
    size_t samples;

    receiver = adsi_rx_init(NULL, standard->id, print_message, NULL);
    while ((samples = fread(frame, sizeof *frame, FRAME, stdin)) > 0)
        adsi_rx(receiver, frame, samples);
}

/* compose builds a message from a list of arguments, and returns its length. */
static int compose(adsi_tx_state_t *sender, uint8_t *message, char **arguments)
{
    int length = adsi_add_field(sender, message, -1, strtol(*arguments, NULL, 16), NULL, 0);

    while (*++arguments && length + 2 * LONGEST_FIELD < LONGEST_MESSAGE) {
        uint8_t field[LONGEST_FIELD];
        int size = 0;

        while (size < LONGEST_FIELD && sscanf(*arguments + 2 * size, "%2hhx", &field[size]) == 1)
            size++;
        if (size > 0)
            length = adsi_add_field(sender, message, length, field[0], field + 1, size - 1);
    }
    return length;
}

/* modulate makes one burst, a frame at a time, and returns its length. */
static int modulate(adsi_tx_state_t *sender, int16_t *audio, const uint8_t *message, int length)
{
    int samples = 0, made;

    adsi_tx_init(sender, standard->id);
    adsi_tx_put_message(sender, message, length);
    do {
        made = adsi_tx(sender, audio + samples, FRAME);
        samples += made;
    } while (made == FRAME && samples + FRAME <= LONGEST_BURST);
    return samples;
}

static double nanoseconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

static void time_modem(adsi_tx_state_t *sender, int16_t *audio, const uint8_t *message, int length)
{
    int samples = 0;

    receiver = adsi_rx_init(NULL, standard->id, ignore_message, NULL);
    double began = nanoseconds();
    for (int i = 0; i < TIMED_BURSTS; i++)
        samples = modulate(sender, audio, message, length);
    double sent = nanoseconds();
    for (int i = 0; i < TIMED_BURSTS; i++)
        adsi_rx(receiver, audio, samples);
    double total = (double)samples * TIMED_BURSTS;
    printf("%f %f\n", (sent - began) / total, (nanoseconds() - sent) / total);
}

int main(int argc, char **argv)
{
    static int16_t audio[LONGEST_BURST];
    uint8_t message[LONGEST_MESSAGE];

    for (size_t i = 0; argc > 2 && i < sizeof standards / sizeof *standards; i++)
        if (!strcmp(argv[2], standards[i].name))
            standard = &standards[i];
    if (!standard) {
        fputs("unknown standard\n", stderr);
        return 2;
    }

    adsi_tx_state_t *sender = adsi_tx_init(NULL, standard->id);
    if (argc == 3 && !strcmp(argv[1], "read")) {
        read_audio();
    } else if (argc > 3 && !strcmp(argv[1], "write")) {
        fwrite(audio, sizeof *audio, modulate(sender, audio, message, compose(sender, message, argv + 3)), stdout);
    } else if (argc > 3 && !strcmp(argv[1], "time")) {
        time_modem(sender, audio, message, compose(sender, message, argv + 3));
    } else {
        fputs("unknown command\n", stderr);
        return 2;
    }
    return 0;
}
