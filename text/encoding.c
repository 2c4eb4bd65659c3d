#include "text/encoding.h"

#include <iconv.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "text/file.h"

TgStatus TgBlameLine(TgStatus status, const char *path, size_t line)
{
  return status ? TgFail(status, "%.400s, line %zu: %s", path, line, TgLastError()) : TG_OK;
}

static size_t LineAt(const char *text, const char *end)
{
  size_t line = 1;
  for (; text < end; text++) line += *text == '\n';
  return line;
}

/* Replaces *text and *size. */
static TgStatus Convert(const char *path, const char *encoding, char **text, size_t *size)
{
  enum { MOST_GROWTH = 4 };
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return TgFail(TG_BAD_INPUT, "-encoding %.60s: no such encoding; \"iconv -l\" lists the names", encoding);
  size_t room = MOST_GROWTH * *size;
  char *const converted = calloc(room + 1, 1), *in = *text, *out = converted;
  TgStatus status = converted ? TG_OK : TgOutOfMemory();
  if (!status && iconv(converter, &in, size, &out, &room) == (size_t)-1)
    status = TgFail(TG_BAD_INPUT, "%.400s, line %zu: this is not %.60s text; give -encoding the file's own",
                    path, LineAt(converted, out), encoding);
  (void)iconv_close(converter);
  free(*text);
  *text = converted;
  *size = (size_t)(out - converted);
  return status;
}

/* In place, up to the first zero byte. Byte order marks and DOS's end mark go. */
static void Tidy(char *text)
{
  char *out = text;
  for (const char *in = text; *in;)
    if (*in == '\r') {
      in += !strncmp(in, "\r\r\n", 3) ? 3 : in[1] == '\n' ? 2 : 1; /* the first was converted twice */
      *out++ = '\n';
    } else if (*in == '\xC2' && in[1] == '\xA0') {
      in += 2;
      *out++ = ' ';
    } else if (*in == '\xEF' && in[1] == '\xBB' && in[2] == '\xBF') in += 3;
    else if (*in == '\x1A' && !in[1]) in++;
    else *out++ = *in++;
  *out = '\0';
}

TgStatus TgLoadText(const char *path, const char *encoding, size_t limit, char **text)
{
  size_t size;
  TgStatus status = TgFileRead(path, limit, text, &size);
  if (!status && encoding) status = Convert(path, encoding, text, &size);
  if (status) return status;
  const bool has_zero = strlen(*text) < size;
  Tidy(*text);
  if (!has_zero) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "%.400s, line %zu: a zero byte, which plain text does not hold; give -encoding UTF-16 if the "
                "file is in that, or export a binary file as CSV",
                path, LineAt(*text, strchr(*text, '\0')));
}

bool TgIsUtf8(const char *text)
{
  json_t *string = json_string(text);
  const bool valid = string;
  json_decref(string);
  return valid;
}

TgStatus TgRequireUtf8(const char *text)
{
  if (TgIsUtf8(text)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "this text is not UTF-8; name the file's encoding, as in -encoding "
                              "WINDOWS-1252 or -encoding SHIFT_JIS");
}

/* Each with its ASCII, which is no longer. */
static const char *const signs[][2] = {
    {"\u00B5", "u"},
    {"\u03BC", "u"},
    {"\u039C", "u"},
    {"$\\mu$", "u"},
    {"\\mu ", "u"},
    {"\\mu", "u"},
    {"$", ""},
    {"\u339A", "nm"},
    {"\u339B", "um"},
    {"\u339C", "mm"},
    {"\u339D", "cm"},
    {"\u3000", " "},
    {"\u2009", " "},
    {"\u202F", " "},
    {"\u3010", "["},
    {"\u3011", "]"},
    {"\u3014", "["},
    {"\u3015", "]"},
    {"\u2013", "-"},
    {"\u2014", "-"},
    {"\u2212", "-"},
    {"\u00B7", "."},
    {"\u22C5", "."},
    {"\u00B2", "2"},
    {"\u00B3", "3"},
    /* Micro in Latin-1, Shift-JIS and GBK. No character of UTF-8 starts with these bytes. */
    {"\xB5", "u"},
    {"\x83\xCA", "u"},
    {"\xA6\xCC", "u"}};

void TgSpellInAscii(char *text)
{
  const size_t count = sizeof signs / sizeof *signs;
  char *out = text;
  for (const char *in = text; *in;) {
    const unsigned char *bytes = (const unsigned char *)in;
    const bool within_character = (*bytes & 0xC0) == 0x80 && out > text && (out[-1] & 0x80);
    size_t i = (*bytes >= 0x80 && !within_character) || *in == '$' || *in == '\\' ? 0 : count;
    while (i < count && strncmp(in, signs[i][0], strlen(signs[i][0])) != 0) i++;
    /* U+FF01 to U+FF5E are the full-width forms of ! to ~. */
    const bool may_be_wide = bytes[0] == 0xEF && (bytes[1] | 1) == 0xBD && bytes[2];
    const int narrow = may_be_wide ? 0x40 * (bytes[1] & 1) + bytes[2] - 0x60 : 0;
    if (i < count) {
      in += strlen(signs[i][0]);
      for (const char *c = signs[i][1]; *c; c++) *out++ = *c;
    } else if (narrow > ' ' && narrow <= '~') {
      *out++ = (char)narrow;
      in += 3;
    } else *out++ = *in++;
  }
  *out = '\0';
}
