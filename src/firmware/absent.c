/* In place of this folder where simavr is not linked. As no firmware opens, the rest is never called. */
#include "firmware/firmware.h"

Firmware *firmware_open(FirmwareKind kind, Reader *reader, Compiler *compiler, const FirmwareOptions *options,
                        const CaptureOptions *capture, Error *error) {
    (void)kind, (void)compiler, (void)options, (void)capture;
    fail_with(error, "this is firmware, and lcdsim was built without simavr and libdw, which run it.");
    reader_blame(reader, 0, error);
    return NULL;
}

void firmware_close(Firmware *firmware) {
    (void)firmware;
}
ReadStatus firmware_more(Firmware *firmware, Error *error) {
    (void)firmware, (void)error;
    return READ_END;
}
void firmware_allow(Firmware *firmware, uint64_t until_ns) {
    (void)firmware, (void)until_ns;
}
uint64_t firmware_reached_ns(const Firmware *firmware) {
    (void)firmware;
    return 0;
}
void firmware_cut(Firmware *firmware, const Machine *now) {
    (void)firmware, (void)now;
}
void firmware_add_input(Firmware *firmware, const FirmwareInput *input) {
    (void)firmware, (void)input;
}
bool firmware_find_pin(const Firmware *firmware, Span name, int *pin, Error *error) {
    (void)firmware, (void)name;
    *pin = -1;
    return FAIL(error, "no firmware is loaded.");
}
bool firmware_find_place(const Firmware *firmware, const char *name, bool is_file, Frame *frame) {
    (void)firmware, (void)name, (void)is_file, (void)frame;
    return false;
}
const Frame *firmware_main_frame(const Firmware *firmware) {
    (void)firmware;
    return NULL;
}
bool firmware_has_sent(const Firmware *firmware, const char *name, uint32_t line) {
    (void)firmware, (void)name, (void)line;
    return false;
}
void firmware_describe_activity(Firmware *firmware, uint64_t now_ns, Buffer *text) {
    (void)firmware, (void)now_ns, (void)text;
}
bool firmware_has_keypad(const Firmware *firmware) {
    (void)firmware;
    return false;
}
uint64_t firmware_last_input_ns(const Firmware *firmware) {
    (void)firmware;
    return 0;
}
bool firmware_view_part(const Firmware *firmware, size_t index, const Machine *now, PartView *view) {
    (void)firmware, (void)index, (void)now, (void)view;
    return false;
}
bool firmware_parse_input(const Firmware *firmware, Lexer *lexer, FirmwareInput *input, uint64_t *busy_ns) {
    (void)firmware, (void)lexer, (void)input;
    *busy_ns = 0;
    return false;
}
const char *firmware_suggested_parts(const Firmware *firmware) {
    (void)firmware;
    return "";
}
void firmware_list_part_kinds(Buffer *text) {
    (void)text;
}
