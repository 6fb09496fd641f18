#define _GNU_SOURCE
#include "failsafe.h"

#include <errno.h>
#include <linux/gpio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "realtime.h"

#define PRIORITY_BOOST 20
#define CHECK_US 5000
/* The heartbeat changes every 20 ms, and the system's watchdog is fed every second. */
#define CHECKS_PER_TOGGLE 4
#define CHECKS_PER_FEED 200

static bool put(int fd, const void *data, size_t size)
{
    return write(fd, data, size) == (ssize_t)size;
}

static bool set_lines(const failsafe *self, uint64_t bits)
{
    struct gpio_v2_line_values values = {
        .bits = bits,
        .mask = UINT64_MAX >> (64 - self->config.lines),
    };
    if (self->config.outputs_fd < 0) {
        return true;
    }
    if (self->is_pipe) {
        return put(self->config.outputs_fd, &values, sizeof values);
    }
    return ioctl(self->config.outputs_fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) == 0;
}

/* Under the lock, so that a write begun before a trip cannot land after it. */
static bool drive(failsafe *self)
{
    const uint64_t heartbeat_bit = UINT64_C(1) << (self->config.lines - 1);
    const uint64_t bits =
        (self->levels & (heartbeat_bit - 1)) | (self->heartbeat ? heartbeat_bit : 0);
    const bool permitted = guard_permits(&self->state, realtime_now_us());
    if (!set_lines(self, permitted ? bits : 0)) {
        guard_trip(&self->state, GUARD_OUTPUTS_FAILED);
        return false;
    }
    return permitted;
}

/* The interpreter may never run again to tell anyone. */
static void record(const failsafe *self, int cause)
{
    const char *name = guard_cause_name(cause);
    if (self->config.cause_fd >= 0 && put(self->config.cause_fd, name, strlen(name))) {
        fdatasync(self->config.cause_fd);
    }
}

static void *run(void *argument)
{
    failsafe *self = argument;
    bool recorded = false;
    for (unsigned check = 0;; check = (check + 1) % CHECKS_PER_FEED) {
        pthread_mutex_lock(&self->lock);
        bool permitted = guard_permits(&self->state, realtime_now_us());
        if (check % CHECKS_PER_TOGGLE == 0 || (self->state.cause && !recorded) || self->ended) {
            self->heartbeat = !self->heartbeat;
            permitted = drive(self);
        }
        const int cause = self->state.cause;
        const bool ended = self->ended;
        pthread_mutex_unlock(&self->lock);

        if (cause != GUARD_UNTRIPPED && !recorded) {
            record(self, cause);
            recorded = true;
        }
        if (ended) {
            return NULL;
        }
        if (permitted && check == 0 && self->config.watchdog_fd >= 0) {
            put(self->config.watchdog_fd, ".", 1);
        }
        realtime_sleep_us(CHECK_US);
    }
}

int failsafe_start(failsafe *self, const failsafe_config *config)
{
    struct stat status = {0};
    if (config->lines == 0 || config->lines > GPIO_V2_LINES_MAX || config->limit_ms == 0) {
        return EINVAL;
    }
    if (config->outputs_fd >= 0 && fstat(config->outputs_fd, &status) != 0) {
        return errno;
    }
    memset(self, 0, sizeof *self);
    self->config = *config;
    self->is_pipe = S_ISFIFO(status.st_mode);
    guard_init(&self->state, (uint64_t)config->limit_ms * 1000);
    if (!set_lines(self, 0)) {
        return errno;
    }
    return realtime_start(&self->thread, &self->lock, PRIORITY_BOOST, run, self);
}

void failsafe_write(failsafe *self, uint64_t levels)
{
    pthread_mutex_lock(&self->lock);
    self->levels = levels;
    drive(self);
    pthread_mutex_unlock(&self->lock);
}

int failsafe_renew(failsafe *self)
{
    pthread_mutex_lock(&self->lock);
    guard_renew(&self->state, realtime_now_us());
    const int cause = self->state.cause;
    pthread_mutex_unlock(&self->lock);
    return cause;
}

void failsafe_stop(failsafe *self, int cause)
{
    pthread_mutex_lock(&self->lock);
    guard_trip(&self->state, cause);
    self->ended = true;
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->thread, NULL);
    if (self->state.cause == GUARD_STOPPED && self->config.watchdog_fd >= 0) {
        put(self->config.watchdog_fd, "V", 1); /* the kernel's "magic close" */
    }
}
