/* A command line for spandsp's caller-ID modem. Audio is 16-bit PCM at 8 kHz
 * in the machine's byte order.
 *
 *   callerid read STANDARD                 audio in, a line a message out
 *   callerid write STANDARD NUMBER ABSENT  audio out; empty fields are left out
 *   callerid time STANDARD NUMBER ABSENT   ns a sample to send and to read
 */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include <spandsp.h>

enum { FRAME = 160, LONGEST_BURST = 32000, LONGEST_FIELD = 64, TIMED_BURSTS = 2000 };

static const struct standard {
    const char *name;
    int id, message_type, number_field, absent_field;
} standards[] = {
    {"ntt", ADSI_STANDARD_JCLIP, JCLIP_MDMF_CALLERID, JCLIP_CALLER_NUMBER, JCLIP_ABSENCE},
};

static const struct standard *standard;
static adsi_rx_state_t *receiver;

static void print_hex(const char *name, const uint8_t *bytes, int length)
{
    printf("%s=", name);
    for (int i = 0; i < length; i++)
        printf("%02x", bytes[i]);
    putchar(' ');
}

static void print_message(void *unused, const uint8_t *message, int length)
{
    uint8_t type;
    const uint8_t *body;
    int size, position = -1;

    print_hex("bytes", message, length);
    while ((position = adsi_next_field(receiver, message, length, position, &type, &body, &size)) > 0) {
        if (body && type == standard->number_field)
            print_hex("number", body, size);
        if (body && type == standard->absent_field)
            print_hex("absent", body, size);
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

static int add_text(adsi_tx_state_t *sender, uint8_t *message, int length, int type, const char *text)
{
    if (!*text)
        return length;
    return adsi_add_field(sender, message, length, type, (const uint8_t *)text, strnlen(text, LONGEST_FIELD));
}

/* modulate makes one burst, a frame at a time, and returns its length. */
static int modulate(adsi_tx_state_t *sender, int16_t *audio, const char *number, const char *absent)
{
    uint8_t message[256];
    int samples = 0, made;

    adsi_tx_init(sender, standard->id);
    int length = adsi_add_field(sender, message, -1, standard->message_type, NULL, 0);
    length = add_text(sender, message, length, standard->number_field, number);
    length = add_text(sender, message, length, standard->absent_field, absent);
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

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

static void time_modem(adsi_tx_state_t *sender, int16_t *audio, const char *number, const char *absent)
{
    int samples = 0;

    receiver = adsi_rx_init(NULL, standard->id, ignore_message, NULL);
    double began = nanoseconds();
    for (int i = 0; i < TIMED_BURSTS; i++)
        samples = modulate(sender, audio, number, absent);
    double sent = nanoseconds();
    for (int i = 0; i < TIMED_BURSTS; i++)
        adsi_rx(receiver, audio, samples);
    double total = (double)samples * TIMED_BURSTS;
    printf("%f %f\n", (sent - began) / total, (nanoseconds() - sent) / total);
}

int main(int argc, char **argv)
{
    static int16_t audio[LONGEST_BURST];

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
    } else if (argc == 5 && !strcmp(argv[1], "write")) {
        fwrite(audio, sizeof *audio, modulate(sender, audio, argv[3], argv[4]), stdout);
    } else if (argc == 5 && !strcmp(argv[1], "time")) {
        time_modem(sender, audio, argv[3], argv[4]);
    } else {
        fputs("unknown command\n", stderr);
        return 2;
    }
    return 0;
}
