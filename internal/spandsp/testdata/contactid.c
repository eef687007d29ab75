/* spandsp's Contact ID receiver on a pipe. Each request is a count and that
 * many samples to hear. Each reply is 160 samples that the receiver says, and
 * the six fields of a message that it has just accepted, or zeros. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <spandsp.h>

enum { FRAME = 160 };

static void accept_report(void *latest, const ademco_contactid_report_t *report)
{
    memcpy(latest, report, sizeof *report);
}

int main(void)
{
    ademco_contactid_report_t report;
    ademco_contactid_receiver_state_t *receiver = ademco_contactid_receiver_init(NULL, accept_report, &report);
    int32_t count;
    while (fread(&count, sizeof count, 1, stdin) == 1) {
        int16_t sample, said[FRAME] = {0};
        memset(&report, 0, sizeof report);
        while (count-- > 0 && fread(&sample, sizeof sample, 1, stdin) == 1)
            ademco_contactid_receiver_rx(receiver, &sample, 1);
        ademco_contactid_receiver_tx(receiver, said, FRAME);
        fwrite(said, sizeof said, 1, stdout);
        fwrite(&report, sizeof report, 1, stdout);
        fflush(stdout);
    }
    return 0;
}
