/* From a file in any common encoding to UTF-8 text with one kind of line end. */
#include "text/table_text.h"

#include "text/table_limits.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
  char *data;
  size_t size;
} Bytes;

static TgStatus ReadOpenFile(int file, Bytes *bytes)
{
  struct stat facts;
  if (fstat(file, &facts)) return TgFail(TG_BAD_INPUT, "cannot read: %s", strerror(errno));
  if (S_ISDIR(facts.st_mode)) return TgFail(TG_BAD_INPUT, "is a folder, not a table");
  if (!S_ISREG(facts.st_mode)) return TgFail(TG_BAD_INPUT, "is a pipe or a device; save the table as a file");
  if (facts.st_size > TG_TABLE_MAX_MEGABYTES * (off_t)1000000)
    return TgFail(TG_BAD_INPUT, "is larger than the limit of %d MB", TG_TABLE_MAX_MEGABYTES);
  const size_t size = (size_t)facts.st_size;
  bytes->data = calloc(size + 1, 1);
  if (!bytes->data) return TgOutOfMemory();
  while (bytes->size < size) {
    const ssize_t got = read(file, bytes->data + bytes->size, size - bytes->size);
    if (got == 0) break;
    if (got > 0) bytes->size += (size_t)got;
    else if (errno != EINTR) return TgFail(TG_BAD_INPUT, "cannot read: %s", strerror(errno));
  }
  return TG_OK;
}

static TgStatus ReadFile(const char *path, Bytes *bytes)
{
  const int file = open(path, O_RDONLY | O_NONBLOCK); /* a FIFO with no writer would block */
  if (file < 0) return TgFail(TG_BAD_INPUT, "cannot open: %s", strerror(errno));
  const TgStatus status = ReadOpenFile(file, bytes);
  (void)close(file);
  return status;
}

/* From the byte order mark, or from where the zero bytes of ASCII characters fall. NULL for one-byte units.
 */
static const char *WideEncoding(Bytes bytes)
{
  if (bytes.size < 4) return NULL;
  const char *b = bytes.data;
  if (!memcmp(b, "\xFF\xFE\0\0", 4)) return "UTF-32LE";
  if (!memcmp(b, "\0\0\xFE\xFF", 4)) return "UTF-32BE";
  if (!memcmp(b, "\xFF\xFE", 2) || (b[0] && !b[1] && b[2] && !b[3])) return "UTF-16LE";
  if (!memcmp(b, "\xFE\xFF", 2) || (!b[0] && b[1] && !b[2] && b[3])) return "UTF-16BE";
  return NULL;
}

/* text has room for twice the bytes, which is the most that these encodings grow. */
static bool Decode(const char *encoding, Bytes bytes, Bytes *text)
{
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) return false;
  char *out = text->data;
  size_t room = 2 * bytes.size;
  const bool whole = iconv(converter, &bytes.data, &bytes.size, &out, &room) != (size_t)-1;
  (void)iconv_close(converter);
  text->size = (size_t)(out - text->data);
  return whole;
}

static TgStatus DecodeAny(Bytes bytes, Bytes *text)
{
  text->data = calloc(2 * bytes.size + 1, 1);
  if (!text->data) return TgOutOfMemory();
  const char *wide = WideEncoding(bytes);
  if (wide) return Decode(wide, bytes, text) ? TG_OK : TgFail(TG_BAD_INPUT, "is damaged %s text", wide);
  if (bytes.size >= 3 && !memcmp(bytes.data, "\xEF\xBB\xBF", 3))
    bytes = (Bytes){bytes.data + 3, bytes.size - 3};
  if (Decode("UTF-8", bytes, text) || Decode("ISO-8859-1", bytes, text)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "is not UTF-8 text");
}

/* In place: line ends become \n and no-break spaces plain ones; byte order marks and DOS's end mark go. */
static TgStatus Normalize(const char *path, Bytes text)
{
  const char *in = text.data, *end = in + text.size;
  char *out = text.data;
  size_t line = 1;
  text.data[text.size] = '\0';
  for (; in < end; in++) {
    char c = *in;
    if (c == '\0')
      return TgFail(TG_BAD_INPUT, "%s, line %zu: a zero byte, so this is not text; export the table as CSV",
                    path, line);
    if (c == '\r') {
      if (in[1] == '\r' && in[2] == '\n') in++; /* CRLF that went through a second conversion */
      if (in[1] == '\n') in++;
      c = '\n';
    } else if (c == '\xC2' && in[1] == '\xA0') {
      in++;
      c = ' ';
    } else if (c == '\xEF' && in[1] == '\xBB' && in[2] == '\xBF') {
      in += 2;
      continue;
    } else if (c == '\x1A' && in + 1 == end) break;
    line += c == '\n';
    *out++ = c;
  }
  *out = '\0';
  return TG_OK;
}

TgStatus TgTableLoadText(const char *path, char **text)
{
  Bytes bytes = {0}, decoded = {0};
  TgStatus status = ReadFile(path, &bytes);
  if (!status) status = DecodeAny(bytes, &decoded);
  free(bytes.data);
  status = status ? TgBlame(status, path) : Normalize(path, decoded);
  if (!status && !decoded.data[strspn(decoded.data, " \t\n")])
    status = TgFail(TG_BAD_INPUT, "%s: the file is empty", path);
  *text = decoded.data;
  return status;
}

void TgFoldToAscii(char *text)
{
  static const char *const folds[][2] = {
      {"\u3000", " "},  {"\u2009", " "}, {"\u202F", " "},  {"\u3010", "["},       {"\u3011", "]"},
      {"\u3014", "["},  {"\u3015", "]"}, {"\u339A", "nm"}, {"\u339B", "um"},      {"\u339C", "mm"},
      {"\u339D", "cm"}, {"\u2013", "-"}, {"\u2014", "-"},  {"\u00C2\u00B5", "u"}, {"$\\mu$", "u"},
      {"\\mu ", "u"},   {"\\mu", "u"},   {"$", ""}};
  const size_t count = sizeof folds / sizeof *folds;
  char *out = text;
  for (const char *in = text; *in;) {
    const unsigned char *bytes = (const unsigned char *)in;
    size_t i = *bytes >= 0x80 || *in == '$' || *in == '\\' ? 0 : count;
    while (i < count && strncmp(in, folds[i][0], strlen(folds[i][0])) != 0) i++;
    const int wide = bytes[0] == 0xEF && (bytes[1] | 1) == 0xBD ? 0x40 * (bytes[1] & 1) + bytes[2] - 0x60 : 0;
    if (i < count) {
      in += strlen(folds[i][0]);
      for (const char *c = folds[i][1]; *c; c++) *out++ = *c;
    } else if (wide > ' ' && wide <= '~') { /* U+FF01 to U+FF5E */
      *out++ = (char)wide;
      in += 3;
    } else *out++ = *in++;
  }
  *out = '\0';
}
