#include "text/phrase.h"

#include "text/number.h"

#include <string.h>

TgPhrase TgPhraseOf(const char *format, ...)
{
  TgPhrase phrase = {""};
  FILE *stream = fmemopen(phrase.text, sizeof phrase.text - 1, "w");
  if (!stream) return phrase;
  va_list arguments;
  va_start(arguments, format);
  (void)TgPrintPlain(stream, format, arguments);
  va_end(arguments);
  (void)fclose(stream);
  return phrase;
}

TgPhrase TgPhraseStart(const char *text, size_t bytes)
{
  size_t length = strnlen(text, bytes < sizeof(TgPhrase) - 2 ? bytes : sizeof(TgPhrase) - 2);
  while (length && (text[length] & 0xc0) == 0x80) length--;
  return TgPhraseOf("%.*s", (int)length, text);
}
