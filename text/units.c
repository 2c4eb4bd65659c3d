#include "text/units.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <udunits2.h>

#include "text/encoding.h"
#include "text/number.h"

/* UDUNITS keeps its parser's state in globals, so every call of it holds the lock. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static ut_system *database;
static bool was_sought;

typedef struct {
  char text[64];
} Name;

/* What UDUNITS lacks, or reads as something else: its mph is a milliphot. */
static const char *const synonyms[][2] = {
    {"cP", "mPa.s"},        {"cp", "mPa.s"},        {"P", "poise"},         {"Pas", "Pa.s"},
    {"mPas", "mPa.s"},      {"Ns/m2", "Pa.s"},      {"reyn", "psi.s"},      {"mph", "mi/h"},
    {"thou", "mil"},        {"\xC5", "angstrom"},   {"\u043C\u043C", "mm"}, {"\u043C\u043A\u043C", "um"},
    {"\u043D\u043C", "nm"}, {"\u6BEB\u7C73", "mm"}, {"\u5FAE\u7C73", "um"}, {"\u7EB3\u7C73", "nm"},
    {"\u00C5", "angstrom"}, {"\u212B", "angstrom"}};

/* "" if the text is too long to be a unit. */
static Name NameOf(const char *text, bool lower_case)
{
  Name name = {""};
  if (strlen(text) < sizeof name.text) (void)snprintf(name.text, sizeof name.text, "%s", text);
  TgSpellInAscii(name.text);
  const char *start = name.text + strspn(name.text, "([ \t");
  size_t length = strlen(start);
  while (length > 0 && strchr(")] \t", start[length - 1])) length--;
  memmove(name.text, start, length);
  name.text[length] = '\0';
  for (char *c = name.text; lower_case && *c; c++)
    if (*c >= 'A' && *c <= 'Z') *c += 'a' - 'A';
  for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
    if (!strcmp(name.text, synonyms[i][0])) (void)snprintf(name.text, sizeof name.text, "%s", synonyms[i][1]);
  return name;
}

/* Words, their powers, and signs of products and quotients. UDUNITS would also take factors, offsets and
 * dates, and it echoes a character that it does not know. */
static bool IsProductOfPowers(const char *name)
{
  static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";
  for (;;) {
    if (!strspn(name, letters)) return false;
    name += strspn(name, letters);
    const char *power = name + strspn(name, "^-");
    if (*power >= '1' && *power <= '9') name = power + 1;
    if (!*name) return true;
    name += strspn(name, " .*/-");
  }
}

static double SizeUnderLock(const char *unit, const char *si)
{
  if (!was_sought) database = ut_read_xml(NULL);
  was_sought = true;
  if (!database) return 0;
  ut_unit *from = ut_parse(database, unit, UT_ASCII), *to = ut_parse(database, si, UT_ASCII);
  cv_converter *converter = from && to ? ut_get_converter(from, to) : NULL;
  /* It converts 1/m to m as well, which takes 0 to infinity. */
  const double size = converter && cv_convert_double(converter, 0) == 0 ? cv_convert_double(converter, 1) : 0;
  cv_free(converter);
  ut_free(from);
  ut_free(to);
  return size;
}

static double SizeOf(Name name, const char *si)
{
  if (!strcmp(name.text, si)) return 1;
  if (!IsProductOfPowers(name.text)) return 0;
  pthread_mutex_lock(&lock);
  const TgLocaleSwitch locales = TgEnterPlainLocale(); /* for the numbers in the database */
  const ut_error_message_handler hosts = ut_set_error_message_handler(ut_ignore);
  const double size = SizeUnderLock(name.text, si);
  ut_set_error_message_handler(hosts);
  TgLeavePlainLocale(locales);
  pthread_mutex_unlock(&lock);
  return size;
}

double TgUnitSize(const char *unit, const char *si)
{
  return strcmp(si, "m") ? SizeOf(NameOf(unit, false), si) : TgLengthUnit(unit);
}

/* Their sizes are exact here, so that equal units compare equal. */
static const struct {
  const char *symbol;
  double metres;
} lengths[] = {{"km", 1e3},    {"m", 1},       {"cm", 1e-2},     {"mm", 1e-3},
               {"um", 1e-6},   {"nm", 1e-9},   {"pm", 1e-12},    {"angstrom", 1e-10},
               {"ft", 0.3048}, {"in", 0.0254}, {"mil", 2.54e-5}, {"uin", 2.54e-8}};
enum { LENGTHS = sizeof lengths / sizeof *lengths };

bool TgMayHideMicro(const char *text, const char *unit)
{
  if (unit - text > 1 && !strncmp(unit - 2, "__", 2)) return true;
  return unit > text && !strchr(" _/,.-:([{<", unit[-1]);
}

double TgLengthUnit(const char *unit)
{
  const Name name = NameOf(unit, true);
  for (int i = 0; i < LENGTHS; i++)
    if (!strcmp(name.text, lengths[i].symbol)) return lengths[i].metres;
  const bool may_be_word = strlen(name.text) > 3 && !strpbrk(name.text, " .*/-^");
  const double metres = may_be_word ? SizeOf(name, "m") : 0;
  for (int i = 0; i < LENGTHS; i++)
    if (fabs(metres / lengths[i].metres - 1) < 1e-12) return lengths[i].metres;
  return 0;
}

const char *TgLengthSymbol(double metres)
{
  for (int i = 0; i < LENGTHS; i++)
    if (lengths[i].metres == metres) return lengths[i].symbol;
  return "";
}

TgStatus TgCheckUnitDatabase(void)
{
  pthread_mutex_lock(&lock);
  const bool is_missing = was_sought && !database;
  pthread_mutex_unlock(&lock);
  if (!is_missing) return TG_OK;
  return TgFail(TG_FAILED, "cannot read the units of UDUNITS-2; set UDUNITS2_XML_PATH to its udunits2.xml");
}

double TgUnitInSi(TgScales scales, double eps, TgUnit unit)
{
  const double H = scales.height, W = H / eps, mu = scales.viscosity;
  const double pressure = mu * W / (H * H), shear = mu / H;
  const double units[] = {[TG_UNIT_NONE] = 1,
                          [TG_UNIT_X] = W,
                          [TG_UNIT_Y] = H,
                          [TG_UNIT_FLUX] = H,
                          [TG_UNIT_PRESSURE] = pressure,
                          [TG_UNIT_SHEAR] = shear,
                          [TG_UNIT_DRAG] = shear * W,
                          [TG_UNIT_LOAD] = pressure * W,
                          [TG_UNIT_CONDUCTANCE] = H / pressure};
  return units[unit];
}
