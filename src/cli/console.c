#include "cli/console.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define REDRAW_SECONDS 0.1
#define PLAIN_LINE_SECONDS 10.0

static struct {
    char task[64];
    double began, began_at_fraction, shown; /* s */
    bool bar_visible;
} state;

static double now(void)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
}

static bool on_terminal(void)
{
    const char *kind = getenv("TERM");
    return isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
}

void console_clear(void)
{
    if (state.bar_visible)
        fputs("\r\033[K", stderr);
    state.bar_visible = false;
}

static void draw_bar(double fraction, const char *remaining)
{
    static const char filled[] = "##############################";
    struct winsize screen = {0};
    int columns =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &screen) == 0 && screen.ws_col ? screen.ws_col : 80;
    int width = (int)strlen(filled);
    char line[200];
    snprintf(line, sizeof line, "%s [%-*.*s] %3.0f%%%s", state.task, width, (int)(fraction * width),
             filled, floor(100 * fraction), remaining);
    fprintf(stderr, "\r%.*s\033[K", columns - 1, line);
    state.bar_visible = true;
}

static bool show_progress(void *context, const char *task, double fraction)
{
    (void)context;
    double time = now();
    bool fresh = strncmp(task, state.task, sizeof state.task - 1) != 0;
    if (fresh) {
        snprintf(state.task, sizeof state.task, "%s", task);
        state.began = time;
        state.began_at_fraction = fraction;
    }
    bool terminal = on_terminal();
    if (!fresh && time - state.shown < (terminal ? REDRAW_SECONDS : PLAIN_LINE_SECONDS))
        return true;
    state.shown = time;

    char remaining[48] = "";
    double gained = fraction - state.began_at_fraction;
    if (gained > 0) {
        long left = lround(fmin((time - state.began) * (1 - fraction) / gained, 1e9));
        snprintf(remaining, sizeof remaining, ", %ld:%02ld:%02ld left", left / 3600, left / 60 % 60,
                 left % 60);
    }
    if (terminal)
        draw_bar(fmin(fmax(fraction, 0), 1), remaining);
    else if (fresh)
        fprintf(stderr, "%s\n", state.task);
    else
        fprintf(stderr, "%s: %.0f%%%s\n", state.task, floor(100 * fraction), remaining);
    return true;
}

static void show_note(void *context, const char *line)
{
    (void)context;
    console_clear();
    fprintf(stderr, "%s\n", line);
}

const observer *console_observer(void)
{
    static const observer console = {show_progress, show_note, NULL};
    return &console;
}
