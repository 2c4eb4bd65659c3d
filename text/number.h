/* Numbers as text, with a decimal point whatever the locale. */
#ifndef TG_TEXT_NUMBER_H
#define TG_TEXT_NUMBER_H

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>

#include "thingap.h"

/* Returned by value, so that TgFormatNumber(x).text can be an argument of a call. */
typedef struct {
  char text[32];
} TgNumberText;

/* The whole text must be one finite decimal number, such as -1.5e-3; blanks around it are allowed.
 * The message quotes the text: the caller adds where it came from, with TgBlame. */
TgStatus TgParseNumber(const char *text, double *value);

/* As TgParseNumber, for a whole number with low <= value <= high. */
TgStatus TgParseInteger(const char *text, int low, int high, int *value);

/* The fewest digits, at most 17, that read back as the same double. */
TgNumberText TgFormatNumber(double value);

/* As %g, to that many significant digits. */
TgNumberText TgFormatRounded(double value, int digits);

/* The double that this text is read as, so 0.1 + 0.2 becomes 0.3 at 15 digits. If that is not finite, the
 * value stays. */
double TgRounded(double value, int digits);

/* Between these two calls, the calling thread has the C locale. */
typedef struct {
  locale_t plain, previous;
} TgLocaleSwitch;

TgLocaleSwitch TgEnterPlainLocale(void);
void TgLeavePlainLocale(TgLocaleSwitch locales);

/* vfprintf in the C locale. */
int TgPrintPlain(FILE *stream, const char *format, va_list arguments) __attribute__((format(printf, 2, 0)));

#endif
