/* Text as it arrives, and the forms that figures take. */
#include "unit.h"

#include "base/text.h"
#include "tape/program.h"

static void assert_reads_as(const char *bytes, size_t length, const char *wanted) {
    Reader reader;
    Error error;
    Buffer text = {0};
    reader_open_memory(&reader, "test", bytes, length);
    for (Span line; reader_line(&reader, &line, &error) == READ_OK;)
        buffer_printf(&text, "%.*s|", (int)span_length(line), line.at);
    assert_string_equal(buffer_string(&text), wanted);
    buffer_free(&text);
    reader_close(&reader);
}

#define ASSERT_READS_AS(bytes, wanted) assert_reads_as(bytes, sizeof(bytes) - 1, wanted)

TEST(line_endings_may_be_mixed) {
    ASSERT_READS_AS("a\r\nb\rc\n\r\nd", "a|b|c||d|");
}

TEST(encodings_are_told_apart) {
    ASSERT_READS_AS("\xEF\xBB\xBFx\xC2\xB0\n", "x°|");
    ASSERT_READS_AS("\xFF\xFEx\0\xB0\0\r\0\n\0\x3D\xD8\x14\xDD", "x°|🔔|");
    ASSERT_READS_AS("\0x\0\xB0\0\n", "x°|");
    ASSERT_READS_AS("\x93x\xB0\x94 \x80\xE9", "“x°” €é|");
}

TEST(a_character_or_a_line_ending_may_straddle_two_reads) {
    enum { CHUNK = 1 << 16 };
    for (size_t before = CHUNK - 6; before <= CHUNK; before++) {
        Buffer bytes = {0}, wanted = {0};
        buffer_printf(&bytes, "%*s→\r\nz", (int)before, "");
        buffer_printf(&wanted, "%*s→|z|", (int)before, "");
        assert_reads_as(bytes.data, bytes.length, wanted.data);
        buffer_free(&bytes);
        buffer_free(&wanted);
    }
}

TEST(a_recommended_wait_is_never_rounded_down) {
    assert_string_equal(label_time(52579).s, "52.6 µs");
    assert_string_equal(label_time(999600).s, "1 ms");
    assert_string_equal(label_time_up(1230001).s, "1.24 ms");
    assert_string_equal(label_time_exact(1000001).s, "1.000001ms");
}

TEST(wrapping_keeps_every_word_and_the_indent) {
    Text source = {0}, wrapped = {0};
    text_put(&source, STYLE_PLAIN, "  one two three\n\n千万円千万円");
    text_wrap(&wrapped, &source, 10);
    assert_string_equal(wrapped.bytes.data, "  one two\n  three\n\n千万円千万\n円\n");
    text_free(&source);
    text_free(&wrapped);
}

TEST(a_program_keeps_its_offsets_and_lines_when_its_start_is_dropped) {
    static const uint8_t data[300] = {[299] = 7};
    Program program = {0};
    uint64_t offsets[100];
    for (uint32_t i = 0; i < 100; i++) {
        const Label text = label_printf("line %u", i + 1);
        const uint32_t line = program_add_line(&program, span_of(text.s));
        offsets[i] = program_add(
            &program, &(Op){.kind = OP_SEND, .arg = PIN_ALL, .line = line, .data = data, .size = 201 + i});
        program_add_edge(&program, (uint64_t)i << 40, PIN_E1);
    }
    program_drop_before(&program, offsets[70]);
    Op op;
    program_read(&program, offsets[99], &op);
    assert_true(op.kind == OP_SEND && op.arg == PIN_ALL && op.size == 300 && op.data[299] == 7);
    assert_memory_equal(program_line(&program, op.line).at, "line 100", 8);
    program_read(&program, op.next, &op);
    assert_true(op.kind == OP_EDGE && op.arg == PIN_E1 && op.delay_ns == UINT64_C(99) << 40);
    assert_int_equal(span_length(program_line(&program, 1)), 0);
    program_free(&program);
}

TEST(an_edge_keeps_its_pins_and_its_delay_on_each_side_of_every_power_of_two) {
    const unsigned all = PIN_ALL | EDGE_DARK | EDGE_SENSED | EDGE_FLAG_ONLY;
    for (int power = 1; power < 64; power++) {
        const uint64_t least_ns = (UINT64_C(1) << power) - 2;
        Program program = {0};
        Op op = {.next = 0};
        for (unsigned i = 0; i < 4; i++)
            program_add_edge(&program, least_ns + i, i % 2 ? all : 0);
        for (unsigned i = 0; i < 4; i++) {
            program_read(&program, op.next, &op);
            assert_true(op.kind == OP_EDGE && op.arg == (i % 2 ? all : 0) && op.delay_ns == least_ns + i);
        }
        assert_int_equal(op.next, program_end(&program));
        program_free(&program);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(line_endings_may_be_mixed),
        cmocka_unit_test(encodings_are_told_apart),
        cmocka_unit_test(a_character_or_a_line_ending_may_straddle_two_reads),
        cmocka_unit_test(a_recommended_wait_is_never_rounded_down),
        cmocka_unit_test(wrapping_keeps_every_word_and_the_indent),
        cmocka_unit_test(a_program_keeps_its_offsets_and_lines_when_its_start_is_dropped),
        cmocka_unit_test(an_edge_keeps_its_pins_and_its_delay_on_each_side_of_every_power_of_two),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
