/* Encodings, line ends, compression and archives; and the spellings of a stream. */
#include "engine/io/ops_file.h"
#include "tests/support/reading.h"

#include <archive.h>
#include <archive_entry.h>

#include "tests/support/testing.h"

#define TOWNS "from,to\nBern,Z\xc3\xbcrich\n\nZ\xc3\xbcrich,\xe2\x82\xac\n"
#define TOWNS_READ "edges 3: Bern-Z\xc3\xbcrich Z\xc3\xbcrich-\xe2\x82\xac"
#define MARK "\xef\xbb\xbf"

static Bytes encoded(const char *text, const char *encoding, const char *line_end) {
  Bytes plain = {0}, bytes = {0};
  for (const char *c = text; *c; c++)
    APPEND(plain, *c == '\n' ? line_end : c, *c == '\n' ? strlen(line_end) : 1);
  RESERVE(bytes, 4 * plain.count);
  char *from = plain.at, *to = bytes.at;
  size_t left = plain.count, room = bytes.room;
  iconv_t encoder = iconv_open(encoding, "UTF-8");
  assert_int_equal(iconv(encoder, &from, &left, &to, &room), 0);
  iconv_close(encoder);
  bytes.count = to - bytes.at;
  return bytes;
}

static ReadResult read_these(const char *name, const char *bytes, size_t count) {
  write_bytes(name, bytes, count);
  return read_graph(name, (ReadOptions){0});
}

static void every_encoding_and_line_end_gives_the_same_graph(void) {
  static const char *const encodings[] = {"CP1252", "UTF-8", "UTF-16LE", "UTF-16BE"},
                           *const ends[] = {"\n", "\r\n", "\r"};
  static const char *const texts[][2] = {{TOWNS, TOWNS_READ},
                                         {"4 2\n\n3\n2 4\n3\n", "metis 4: 2-3 3-4"}};
  for (size_t i = 0; i < 2 * LENGTH(texts) * LENGTH(encodings) * LENGTH(ends); i++) {
    const size_t encoding = i / 4 % LENGTH(encodings);
    char text[128];
    snprintf(text, sizeof text, "%s%s", i % 2 && encoding ? MARK : "", texts[i / 2 % 2][0]);
    const Bytes bytes = encoded(text, encodings[encoding], ends[i / 16]);
    assert_reads_as(read_these("g", bytes.at, bytes.count), texts[i / 2 % 2][1], NULL);
  }
}

static void broken_text_is_refused_at_its_line(void) {
  const Bytes wide = encoded(MARK "1 2\n2 3\n", "UTF-16LE", "\n");
  assert_contains(read_these("g", wide.at, wide.count - 3).failure.message, "g:2: the UTF-16");
  assert_contains(read_these("g", "1 2\n2\0003\n", 8).failure.message, "g:2: this is binary");
}

/* Long enough that lines, and the two bytes of a line end, straddle the reader's buffers. */
static const char *long_path(void) {
  Bytes text = {0};
  APPEND(text, "p tw 40001 40000\n", 17);
  for (uint64_t node = 1; node <= 40000; node++) {
    append_number(&text, node);
    PUSH(text, ' ');
    append_number(&text, node + 1);
    PUSH(text, '\n');
  }
  PUSH(text, '\0');
  return text.at;
}

static void line_numbers_hold_across_buffers(void) {
  const char *text = long_path();
  for (int wide = 0; wide < 2; wide++) {
    const Bytes bytes = encoded(text, wide ? "UTF-16BE" : "UTF-8", "\r\n");
    write_bytes("g", bytes.at, bytes.count);
    Lines *lines = lines_open("g");
    Text line, last = {0};
    while (lines_next(lines, &line) && !text_is_empty(line) && lines->at.number <= 40001)
      last = line;
    assert_int_equal(lines->at.number, 40001);
    assert_int_equal(text_length(last), strlen("40000 40001"));
  }
}

/* `members` alternates names and contents, and ends with null. */
static Bytes pack(int format, int filter, const char *const *members) {
  Bytes bytes = {0};
  RESERVE(bytes, 1 << 20);
  struct archive *archive = archive_write_new();
  assert_int_equal(archive_write_set_format(archive, format) |
                       archive_write_add_filter(archive, filter),
                   ARCHIVE_OK);
  archive_write_set_bytes_in_last_block(archive, 1);
  archive_write_open_memory(archive, bytes.at, bytes.room, &bytes.count);
  for (; *members; members += 2) {
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, members[0]);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, (la_int64_t)strlen(members[1]));
    archive_write_header(archive, entry);
    archive_write_data(archive, members[1], strlen(members[1]));
    archive_entry_free(entry);
  }
  archive_write_free(archive);
  return bytes;
}

static const int filters[] = {ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_XZ,
                              ARCHIVE_FILTER_ZSTD};

static void compression_is_found_by_content(void) {
  for (size_t i = 0; i < LENGTH(filters); i++) {
    Bytes bytes = pack(ARCHIVE_FORMAT_RAW, filters[i], (const char *[]){"g", "1 2\n", NULL});
    const Bytes more = pack(ARCHIVE_FORMAT_RAW, filters[i], (const char *[]){"g", "2 3\n", NULL});
    APPEND(bytes, more.at, more.count);
    assert_reads_as(read_these("g", bytes.at, bytes.count), "edges 3: 1-2 2-3", "");
  }
}

static void zstd_may_begin_with_any_skippable_frame(void) {
  const Bytes frame =
      pack(ARCHIVE_FORMAT_RAW, ARCHIVE_FILTER_ZSTD, (const char *[]){"g", "1 2\n", NULL});
  for (char variant = 0x50; variant <= 0x5f; variant++) {
    Bytes bytes = {0};
    PUSH(bytes, variant);
    APPEND(bytes, "\x2a\x4d\x18\2\0\0\0hi", 9);
    APPEND(bytes, frame.at, frame.count);
    assert_reads_as(read_these("g", bytes.at, bytes.count), "edges 2: 1-2", "");
  }
}

static void the_graph_is_picked_out_of_its_archive(void) {
  const char *const konect[] = {"x/README.x",   "Hello",        "x/meta.x", "a: b", "x/out.x",
                                "% sym\n1 2\n", "x/ent.x.name", "a\n",      NULL};
  const char *const suite[] = {"m/m_coord.mtx", "junk", "m/m.mtx", "2 2 1\n1 2\n",
                               "m/m_names.txt", "a\n",  NULL};
  for (size_t i = 0; i <= LENGTH(filters); i++) {
    const int format = i < LENGTH(filters) ? ARCHIVE_FORMAT_TAR_USTAR : ARCHIVE_FORMAT_ZIP;
    const int filter = i < LENGTH(filters) ? filters[i] : ARCHIVE_FILTER_NONE;
    Bytes bytes = pack(format, filter, konect);
    assert_reads_as(read_these("a", bytes.at, bytes.count), "edges 2: 1-2", "");
    bytes = pack(format, filter, suite);
    assert_reads_as(read_these("a", bytes.at, bytes.count), "mtx 2: 1>2", NULL);
    bytes = pack(format, filter, (const char *[]){"one.txt", "1 2\n", "two.txt", "1 2\n", NULL});
    assert_contains(read_these("a", bytes.at, bytes.count).failure.message,
                    "both one.txt and two.txt");
  }
}

/* An edge list declares no size, so only the container can show the damage. */
static void damaged_containers_are_refused(void) {
  const char *const members[] = {"g", strchr(long_path() + 5, '\n') + 1, NULL};
  for (size_t i = 0; i < LENGTH(filters) + 2; i++) {
    const bool is_raw = i < LENGTH(filters);
    const int format = is_raw  ? ARCHIVE_FORMAT_RAW
                       : i % 2 ? ARCHIVE_FORMAT_ZIP
                               : ARCHIVE_FORMAT_TAR_USTAR;
    Bytes bytes = pack(format, is_raw ? filters[i] : ARCHIVE_FILTER_NONE, members);
    const size_t cuts[] = {is_raw ? 12 : 600, bytes.count / 2,
                           is_raw ? bytes.count - 1 : bytes.count * 9 / 10};
    for (size_t k = 0; k < LENGTH(cuts); k++) {
      const Failure failure = read_these("g", bytes.at, cuts[k]).failure;
      assert_int_equal(failure.status, STATUS_INVALID);
      assert_contains(failure.message, "truncated or damaged");
    }
    if (i) continue;
    bytes.at[bytes.count - 6] ^= 1; /* in gzip's CRC */
    assert_contains(read_these("g", bytes.at, bytes.count).failure.message, "truncated or damaged");
  }
}

/* The text is longer than the thread may read ahead, so a bad line finds that thread waiting. */
static void a_thread_that_decompresses_changes_nothing(void) {
  Bytes text = {0};
  for (uint64_t line = 0; line < 600000; line++) {
    append_number(&text, line % 997);
    PUSH(text, ' ');
    append_number(&text, line / 20000);
    PUSH(text, '\n');
  }
  PUSH(text, '\0');
  enum { WHOLE, CUT, BAD_LINE, BOTH };
  for (int fault = WHOLE; fault <= BOTH; fault++) {
    if (fault == BAD_LINE) *strchr(text.at + 300000, ' ') = '\n';
    const Bytes bytes =
        pack(ARCHIVE_FORMAT_RAW, ARCHIVE_FILTER_ZSTD, (const char *[]){"g", text.at, NULL});
    write_bytes("g", bytes.at, fault == CUT || fault == BOTH ? bytes.count / 2 : bytes.count);
    const ReadResult alone = read_graph("g", (ReadOptions){.threads = 1}),
                     relayed = read_graph("g", (ReadOptions){.threads = 3});
    assert_int_equal(alone.failure.status, fault == WHOLE ? STATUS_OK : STATUS_INVALID);
    assert_int_equal(strstr(alone.failure.message, "truncated") != NULL, fault == CUT);
    assert_string_equal(relayed.failure.message, alone.failure.message);
    assert_string_equal(relayed.summary, alone.summary);
  }
}

/* Each stream is whole, so only the next one's header can show that more should follow. */
static void damage_in_a_later_stream_is_refused(void) {
  for (size_t i = 0; i < LENGTH(filters); i++) {
    const Bytes one = pack(ARCHIVE_FORMAT_RAW, filters[i], (const char *[]){"g", "1 2\n", NULL});
    Bytes two = {0};
    APPEND(two, one.at, one.count);
    APPEND(two, one.at, one.count);
    for (size_t cut = one.count + 1; cut < two.count; cut++)
      assert_contains(read_these("g", two.at, cut).failure.message, "truncated or damaged");
    for (size_t at = one.count; at < one.count + 3; at++) {
      two.at[at] ^= 0x44;
      assert_contains(read_these("g", two.at, two.count).failure.message, "truncated or damaged");
      two.at[at] ^= 0x44;
    }
  }
}

static void zstd_may_have_a_long_window(void) {
  /* A frame that asks for 2^28 bytes, with one raw block. */
  static const char frame[] = "\x28\xb5\x2f\xfd\x00\x90\x41\x00\x00"
                              "1 2\n2 3\n";
  assert_reads_as(read_these("g", frame, sizeof frame - 1), PATH_123, "");
}

static void set_zip_flags(const Bytes *zip, int low, int high) {
  for (char *c = zip->at; c + 8 < zip->at + zip->count; c++)
    if (memcmp(c, "PK\3\4", 4) == 0) {
      c[6] = (char)(c[6] | low);
      c[7] = (char)(c[7] | high);
    }
}

static void zips_are_told_by_their_members(void) {
  enum { IS_ENCRYPTED = 1, HAS_UTF8_NAMES = 8 };
  const char *const members[] = {"\xc3\xa9/README", "Hello", "\xc3\xa9/g.txt", "1 2\n2 3\n", NULL};
  Bytes zip = pack(ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE, members);
  set_zip_flags(&zip, 0, HAS_UTF8_NAMES);
  assert_reads_as(read_these("z", zip.at, zip.count), PATH_123, "");
  set_zip_flags(&zip, IS_ENCRYPTED, 0);
  assert_contains(read_these("z", zip.at, zip.count).failure.message,
                  "z:1: the archive is encrypted");
  zip = pack(ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE,
             (const char *[]){"[Content_Types].xml", "<a/>", NULL});
  assert_contains(read_these("z", zip.at, zip.count).failure.message, "spreadsheet");
  assert_contains(read_these("z", "PAR1\0\0\1", 7).failure.message, "Parquet");
}

static void xml_is_read_in_its_declared_encoding(void) {
  static const char *const cases[][3] = {{"ISO-8859-1", "ISO-8859-1", "Z\xc3\xbcrich"},
                                         {"windows-1250", "CP1250",
                                          "\xc5\x81\xc3\xb3"
                                          "d\xc5\xba"},
                                         {"Shift_JIS", "SJIS", "\xe8\xa1\xa8"},
                                         {"UTF-16", "UTF-16", "\xe8\xa1\xa8"},
                                         {"ISO-8859-1", "UTF-16BE", "Z\xc3\xbcrich"},
                                         {"UTF-8", "UTF-8", "\xe8\xa1\xa8"}};
  for (size_t i = 0; i < LENGTH(cases); i++) {
    char piece[128], summary[64];
    Bytes text = {0};
    snprintf(piece, sizeof piece, "<?xml version='1.0' encoding='%s'?><gexf><graph><node id='0'/>",
             cases[i][0]);
    APPEND(text, piece, strlen(piece));
    /* On one line, and so often that characters straddle the reader's buffers. */
    snprintf(piece, sizeof piece, "<node id='%s%s'/>", cases[i][2], cases[i][2]);
    for (int copy = 0; copy < 60000; copy++) APPEND(text, piece, strlen(piece));
    snprintf(piece, sizeof piece, "<edge source='0' target='%s%s'/></graph></gexf>", cases[i][2],
             cases[i][2]);
    APPEND(text, piece, strlen(piece) + 1);
    const Bytes bytes = encoded(text.at, cases[i][1], "\n");
    snprintf(summary, sizeof summary, "gexf 2: 0-%s%s", cases[i][2], cases[i][2]);
    assert_reads_as(read_these("g", bytes.at, bytes.count), summary, "");
  }
}

static void operations_may_be_spelled_many_ways(void) {
  write_text("ops", MARK "Q 1 2\r\nq\t1\t2\n  Q  1   2  \nQ,1,2\nq; 1 "
                         ";2;;\n\"Q\",\"1\",\"2\"\n\n,,\n# note\nQ 1,2\nQ 1, 2\n"
                         "Q, 1, 2\nQ 1 2 # why\nQ 1.0 2\rQ 1 2");
  Names names = {0};
  OpsFile file = {.lines = lines_open("ops"), .namer = namer_of(&names)};
  int count = 0;
  for (Operation op; ops_next(&file, &op); count++)
    assert_true(op.kind == 'Q' && op.u == 1 && op.v == 2);
  assert_int_equal(count, 12);

  write_text("ops", "A \"New York\" Z\xfcrich\na,New York,Z\xc3\xbcrich\nD\tNew "
                    "York\tZ\xfcrich\nx,New York,\nf,,\n");
  file.lines = lines_open("ops");
  for (const char *kind = "AADXF"; *kind; kind++) {
    Operation op;
    assert_true(ops_next(&file, &op) && op.kind == *kind);
    if (*kind != 'F') assert_string_equal(names_label(&names, op.u), "New York");
  }
  assert_int_equal(names.by_label.count, 2);
}

/* Short labels are looked up in another way than long ones. */
static void labels_that_differ_in_one_byte_stay_apart(void) {
  Names names = {0};
  for (int round = 0; round < 2; round++) {
    Name expected = LABEL_BIT;
    for (size_t length = 1; length <= 12; length++)
      for (size_t changed = 0; changed <= length; changed++) {
        char label[] = "aaaaaaaaaaaaa";
        label[changed] = 'b';
        assert_int_equal(names_parse(&names, (Text){label, label + length}, !round), expected++);
      }
  }
  assert_int_equal(names_parse(&names, text_of("c"), false), NO_NAME);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(labels_that_differ_in_one_byte_stay_apart),
                                     TEST(every_encoding_and_line_end_gives_the_same_graph),
                                     TEST(broken_text_is_refused_at_its_line),
                                     TEST(line_numbers_hold_across_buffers),
                                     TEST(compression_is_found_by_content),
                                     TEST(zstd_may_begin_with_any_skippable_frame),
                                     TEST(the_graph_is_picked_out_of_its_archive),
                                     TEST(damaged_containers_are_refused),
                                     TEST(a_thread_that_decompresses_changes_nothing),
                                     TEST(damage_in_a_later_stream_is_refused),
                                     TEST(zstd_may_have_a_long_window),
                                     TEST(zips_are_told_by_their_members),
                                     TEST(xml_is_read_in_its_declared_encoding),
                                     TEST(operations_may_be_spelled_many_ways)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
