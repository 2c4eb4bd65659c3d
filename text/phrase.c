#include "text/phrase.h"

#include "text/number.h"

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
