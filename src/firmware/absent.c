/* In place of this folder in the library, which runs no programs. As no firmware opens, the rest is never
 * called. */
#include "firmware/inspect.h"

Firmware *firmware_open(FirmwareKind kind, Reader *reader, Compiler *compiler, const FirmwareOptions *options,
                        const CaptureOptions *capture, Error *error) {
    (void)kind, (void)compiler, (void)options, (void)capture;
    fail_with(error, "this is firmware. The program lcdsim can run it, but the library cannot.");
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
void firmware_explain_blank(Firmware *firmware, const Machine *now, Buffer *text) {
    (void)firmware, (void)now, (void)text;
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
void firmware_keep_history(Firmware *firmware, bool keeps) {
    (void)firmware, (void)keeps;
}
bool firmware_input_at(const Firmware *firmware, size_t index, FirmwareInput *input) {
    (void)firmware, (void)index, (void)input;
    return false;
}
uint32_t firmware_next_with_code(const Firmware *firmware, const char *file, uint32_t line, Label *function) {
    (void)firmware, (void)file, (void)function;
    return line;
}
bool firmware_print(Firmware *firmware, Standpoint from, Span expression, Buffer *value, Error *error) {
    (void)firmware, (void)from, (void)expression, (void)value, (void)error;
    return false;
}
bool firmware_holds(Firmware *firmware, Standpoint from, Span expression, bool *holds, Error *error) {
    (void)firmware, (void)from, (void)expression, (void)error;
    return *holds = false;
}
bool firmware_read_text(Firmware *firmware, Standpoint from, Span expression, Buffer *text,
                        bool *is_unended) {
    (void)firmware, (void)from, (void)expression, (void)text;
    return *is_unended = false;
}
bool firmware_list_locals(Firmware *firmware, Standpoint from, Buffer *text, Label *function, Error *error) {
    (void)firmware, (void)from, (void)text, (void)function, (void)error;
    return false;
}
void firmware_list_variables(Firmware *firmware, Strings *names) {
    (void)firmware, (void)names;
}
void firmware_list_functions(Firmware *firmware, Strings *names) {
    (void)firmware, (void)names;
}
bool firmware_find_result(Firmware *firmware, Standpoint call, unsigned *result) {
    (void)firmware, (void)call;
    *result = 0;
    return false;
}
void firmware_read_serial(const Firmware *firmware, uint64_t ns, size_t lines, Buffer *text) {
    (void)firmware, (void)ns, (void)lines, (void)text;
}
bool firmware_check_expression(Firmware *firmware, const Trap *place, Standpoint from, Span expression,
                               Error *error) {
    (void)firmware, (void)place, (void)from, (void)expression, (void)error;
    return false;
}
uint64_t firmware_search(Firmware *firmware, const Trap *traps, size_t count, TimeSpan stretch,
                         Catcher *catcher, void *context) {
    (void)firmware, (void)traps, (void)count, (void)catcher, (void)context;
    return stretch.to_ns;
}
bool firmware_find_switch(Firmware *firmware, uint64_t ns, Label *pin, uint64_t *switched_ns) {
    (void)firmware, (void)pin;
    *switched_ns = ns;
    return false;
}
Label firmware_progress(const Firmware *firmware) {
    (void)firmware;
    return (Label){""};
}
const Setup *firmware_setup(const Firmware *firmware) {
    (void)firmware;
    return NULL;
}
bool firmware_view_open_input(const Firmware *firmware, size_t index, const Machine *now,
                              OpenInputView *view) {
    (void)firmware, (void)index, (void)now, (void)view;
    return false;
}
