/* The limit: a server with no book, which does only what every venue must for an order.

   It finds the message, checks its CheckSum, and writes two answers of a report's length, each with
   a CheckSum of its own, to a journal and to the client. It prints its port, and serves one client. */
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LENGTH_AT (sizeof "8=FIX.4.4|9=" - 1)
#define TRAILER (sizeof "10=000|" - 1)
static const char REPORT_FIELDS[] = "37=100000\00117=100000\001150=0\00139=0\001151=10\00114=0\0016=0\001";
static char received[1 << 16], answers[1 << 20];

static int checksum(const char *bytes, size_t count) {
    unsigned char total = 0;
    for (size_t at = 0; at < count; at++) total += bytes[at];
    return total;
}

static size_t answer(char *into, const char *message, size_t length) {
    memcpy(into, message, length);
    memcpy(into + length, REPORT_FIELDS, sizeof REPORT_FIELDS - 1);
    length += sizeof REPORT_FIELDS - 1;
    int sum = checksum(into, length);
    char trailer[] = {'1', '0', '=', '0' + sum / 100, '0' + sum / 10 % 10, '0' + sum % 10, 1};
    memcpy(into + length, trailer, TRAILER);
    return length + TRAILER;
}

static void send_all(int file, const char *bytes, size_t count) {
    while (count) {
        ssize_t written = write(file, bytes, count);
        if (written < 0) exit(1);
        bytes += written;
        count -= written;
    }
}

static int accept_one(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0), yes = 1;
    if (bind(listener, (struct sockaddr *)&address, size) || listen(listener, 1)) exit(1);
    getsockname(listener, (struct sockaddr *)&address, &size);
    printf("%d\n", ntohs(address.sin_port));
    fflush(stdout);
    int client = accept(listener, NULL, NULL);
    setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    return client;
}

int main(void) {
    int journal = fileno(tmpfile()), client = accept_one();
    size_t kept = 0;
    ssize_t got;
    while ((got = read(client, received + kept, sizeof received - 1 - kept)) > 0) {
        size_t start = 0, end = kept + got, written = 0;
        received[end] = 0;
        while (end - start > LENGTH_AT + TRAILER) {
            char *message = received + start, *length_end;
            size_t length = strtoul(message + LENGTH_AT, &length_end, 10);
            length += length_end + 1 - message;
            if (start + length + TRAILER > end) break;
            if (checksum(message, length) != atoi(message + length + 3)) return 1;
            written += answer(answers + written, message, length);
            written += answer(answers + written, message, length);
            start += length + TRAILER;
        }
        send_all(journal, answers, written);
        send_all(client, answers, written);
        kept = end - start;
        memmove(received, received + start, kept);
    }
    return 0;
}
