#include "project/diagram.h"

#include <stdlib.h>

#ifdef HAVE_JANSSON
#include <jansson.h>

static bool read_text(Reader *reader, Buffer *text, Error *error) {
    ReadStatus status = READ_OK;
    for (Span lines;
         text->length <= DIAGRAM_MOST_BYTES && (status = reader_block(reader, &lines, error)) == READ_OK;)
        buffer_add(text, lines.at, span_length(lines));
    if (status == READ_OK)
        fail_with(error, "the diagram is larger than the limit of %d MiB.", DIAGRAM_MOST_BYTES >> 20);
    return status == READ_END || (status == READ_OK && reader_blame(reader, 0, error));
}

/* The line on which brackets lie too deep, or 0. */
static uint64_t find_deep_line(const Buffer *text) {
    uint64_t line = 1;
    int depth = 0;
    bool is_quoted = false;
    for (size_t i = 0; i < text->length && depth <= DIAGRAM_MOST_DEPTH; i++) {
        const char c = text->data[i];
        i += is_quoted && c == '\\';
        is_quoted ^= c == '"';
        line += c == '\n';
        depth += is_quoted ? 0 : (c == '[' || c == '{') - (c == ']' || c == '}');
    }
    return depth > DIAGRAM_MOST_DEPTH ? line : 0;
}

static bool parse(Diagram *diagram, const Buffer *text, const Reader *reader, Error *error) {
    json_error_t fault;
    const uint64_t deep_line = find_deep_line(text);
    if (deep_line)
        return fail_with(error, "brackets are nested more than %d deep here, which is the limit.",
                         DIAGRAM_MOST_DEPTH) ||
               reader_blame(reader, deep_line, error);
    diagram->json = json_loadb(buffer_string(text), text->length, JSON_DECODE_INT_AS_REAL, &fault);
    if (diagram->json)
        return true;
    fail_with(error, "this is not valid JSON: %s.", text->length ? fault.text : "the file is empty");
    return reader_blame(reader, (uint64_t)MAX(fault.line, 0), error);
}

/* `known` gets the place of each part, under its id. */
static bool read_parts(Diagram *diagram, json_t *known, Error *error) {
    const json_t *parts = json_object_get(diagram->json, "parts");
    if (!json_is_array(parts))
        return FAIL(error, "this is not a Wokwi diagram, because it has no list of \"parts\".");
    if (json_array_size(parts) > DIAGRAM_MOST_PARTS)
        return FAIL(error, "the diagram has more than %d parts, which is the limit.", DIAGRAM_MOST_PARTS);
    diagram->parts = mem_zeroed((json_array_size(parts) + 1) * sizeof *diagram->parts);
    for (size_t i = 0; i < json_array_size(parts); i++) {
        const json_t *item = json_array_get(parts, i);
        const DiagramPart part = {json_string_value(json_object_get(item, "id")),
                                  json_string_value(json_object_get(item, "type")),
                                  json_object_get(item, "attrs")};
        if (!part.id || !part.type)
            return FAIL(error, "part %zu needs an \"id\" and a \"type\", each in quotes.", i + 1);
        if (json_object_get(known, part.id))
            return FAIL(error, "two parts have the id \"%.40s\". Give each an id of its own.", part.id);
        json_object_set_new(known, part.id, json_integer((json_int_t)i));
        diagram->parts[diagram->part_count++] = part;
    }
    return true;
}

static int root_of(Terminal *terminals, int index) {
    while (terminals[index].net != index)
        index = terminals[index].net = terminals[terminals[index].net].net;
    return index;
}

/* Of "uno:GND.2". It is NO_NET if there is no such part, as for Wokwi's own serial monitor. */
static int find_terminal(Diagram *diagram, json_t *parts, json_t *known, const char *end) {
    const char *colon = strchr(end, ':');
    const json_t *part = colon ? json_object_getn(parts, end, (size_t)(colon - end)) : NULL;
    if (!part)
        return NO_NET;
    const size_t length = strcmp(colon + 1, "3.3V") == 0 ? strlen(colon + 1) : strcspn(colon + 1, "."),
                 key_length = (size_t)(colon + 1 - end) + length;
    const json_t *found = json_object_getn(known, end, key_length);
    if (found)
        return (int)json_integer_value(found);
    const int index = (int)diagram->terminal_count++;
    diagram->terminals[index] = (Terminal){&diagram->parts[json_integer_value(part)],
                                           label_printf("%.*s", (int)length, colon + 1), index};
    json_object_setn_new(known, end, key_length, json_integer(index));
    return index;
}

static bool read_wires(Diagram *diagram, json_t *parts, json_t *known, Error *error) {
    const json_t *wires = json_object_get(diagram->json, "connections");
    if (wires && !json_is_array(wires))
        return FAIL(error, "\"connections\" must be a list.");
    if (json_array_size(wires) > DIAGRAM_MOST_WIRES)
        return FAIL(error, "the diagram has more than %d connections, which is the limit.",
                    DIAGRAM_MOST_WIRES);
    Terminal *terminals = diagram->terminals =
        mem_zeroed((2 * json_array_size(wires) + 1) * sizeof *terminals);
    for (size_t i = 0; i < json_array_size(wires); i++) {
        int ends[2];
        for (size_t side = 0; side < 2; side++) {
            const char *end = json_string_value(json_array_get(json_array_get(wires, i), side));
            if (!end)
                return FAIL(error, "connection %zu must start with two pins, as in [\"lcd:RS\", \"uno:12\"].",
                            i + 1);
            ends[side] = find_terminal(diagram, parts, known, end);
        }
        if (ends[0] != NO_NET && ends[1] != NO_NET)
            terminals[root_of(terminals, ends[0])].net = root_of(terminals, ends[1]);
    }
    for (int i = 0; i < (int)diagram->terminal_count; i++)
        terminals[i].net = root_of(terminals, i);
    return true;
}

bool diagram_read(Diagram *diagram, Reader *reader, Error *error) {
    Buffer text = {0};
    json_t *parts = json_object(), *terminals = json_object();
    const bool good = read_text(reader, &text, error) && parse(diagram, &text, reader, error) &&
                      ((read_parts(diagram, parts, error) && read_wires(diagram, parts, terminals, error)) ||
                       reader_blame(reader, 0, error));
    json_decref(parts);
    json_decref(terminals);
    buffer_free(&text);
    return good;
}

Label diagram_attribute(const DiagramPart *part, const char *name, size_t index) {
    const json_t *value = json_object_get(part->attributes, name);
    value = json_is_array(value) ? json_array_get(value, index) : index ? NULL : value;
    return json_is_number(value) ? label_printf("%g", json_number_value(value))
                                 : label_printf("%s", json_is_string(value) ? json_string_value(value) : "");
}

static void free_json(void *json) {
    json_decref(json);
}
#else
bool diagram_read(Diagram *diagram, Reader *reader, Error *error) {
    (void)diagram;
    fail_with(error, "this is a Wokwi diagram, and lcdsim was built without Jansson, which reads it.\n"
                     "Open the sketch beside it.");
    return reader_blame(reader, 0, error);
}

Label diagram_attribute(const DiagramPart *part, const char *name, size_t index) {
    (void)part, (void)name, (void)index;
    return (Label){""};
}

static void free_json(void *json) {
    (void)json;
}
#endif

void diagram_free(Diagram *diagram) {
    free_json(diagram->json);
    free(diagram->parts);
    free(diagram->terminals);
    *diagram = (Diagram){.json = NULL};
}

int diagram_net(const Diagram *diagram, const DiagramPart *part, const char *pin) {
    for (const Terminal *each = diagram->terminals; each < diagram->terminals + diagram->terminal_count;
         each++)
        if (each->part == part && strcmp(each->pin.s, pin) == 0)
            return each->net;
    return NO_NET;
}
