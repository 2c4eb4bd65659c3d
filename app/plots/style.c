#include "app/plots/style.h"

#include "text/number.h"
#include "text/quantity.h"
#include "text/status.h"
#include "text/words.h"

#include <string.h>
#include <strings.h>

enum { LONGEST_WORD = 40 };

/* Takes a number, and its unit if it has one, from the start of *text. *inches is then that unit. */
static bool TakeSide(const char **text, double *side, double *inches)
{
  static const struct {
    const char *name;
    double inches;
  } units[] = {{"px", 0}, {"mm", 1 / 25.4}, {"cm", 1 / 2.54}, {"in", 1}, {"pt", 1 / 72.0}};
  const size_t digits = strspn(*text, "0123456789. ");
  if (digits > LONGEST_WORD || TgParseNumber(TgPhraseStart(*text, digits).text, side)) return false;
  *text += digits;
  for (size_t i = 0; i < sizeof units / sizeof *units; i++)
    if (!strncasecmp(*text, units[i].name, 2)) {
      *inches = units[i].inches;
      *text += 2;
      break;
    }
  *text += strspn(*text, " ");
  return true;
}

TgStatus TgFigureParseSize(const char *text, TgFigureStyle *style)
{
  const char *rest = text;
  double sides[2] = {0}, inches[2] = {-1, -1};
  bool is_read = TakeSide(&rest, &sides[0], &inches[0]);
  const int count = is_read && *rest && strchr("xX,", *rest) ? 2 : 1;
  rest += count - 1;
  if (count == 2) is_read = TakeSide(&rest, &sides[1], &inches[1]);
  if (!is_read || *rest)
    return TgFail(
        TG_BAD_INPUT,
        "\"%.40s\" is no size; give WIDTH or WIDTHxHEIGHT, in pixels or in mm, cm, in or pt, such as "
        "800x600 or 8.6cm",
        text);
  for (int i = 0; i < count; i++) {
    const double unit = inches[i] < 0 ? inches[1 - i] : inches[i];
    style->for_print |= unit > 0;
    if (unit > 0) sides[i] *= unit * TG_PIXELS_PER_INCH;
    if (!(sides[i] >= TG_LEAST_FIGURE && sides[i] <= TG_LARGEST_FIGURE))
      return TgFail(TG_BAD_INPUT, "a side must have %d to %d pixels, which is 2.7 to 105 cm, and not %.0f",
                    TG_LEAST_FIGURE, TG_LARGEST_FIGURE, sides[i]);
  }
  style->width = sides[0];
  style->height = sides[1];
  return TG_OK;
}

uint64_t TgModelOfOrder(int order)
{
  return (uint64_t)TG_MODEL_STOKES << (order / 2 + 1);
}

/* From the start of a list. */
static TgPhrase TakeWord(const char **list)
{
  const char *const start = *list + strspn(*list, ", ");
  const size_t length = strcspn(start, ", ");
  *list = start + length + strspn(start + length, ", ");
  return TgPhraseStart(start, length < LONGEST_WORD ? length : LONGEST_WORD);
}

uint64_t TgKindOfName(const char *name)
{
  uint64_t kind = 1;
  for (const char *names = TG_PANEL_NAMES; name && *names; kind <<= 1)
    if (!strcasecmp(name, TakeWord(&names).text)) return kind;
  return 0;
}

static TgStatus AddPanelName(const char *name, TgFigureStyle *style)
{
  int order = 0;
  if (TgKindOfName(name)) style->named.kinds |= TgKindOfName(name);
  else if (!strcasecmp(name, "no_direct")) style->no_direct = true;
  else if (!strcasecmp(name, "stokes")) style->named.models |= TG_MODEL_STOKES;
  else if (!strcasecmp(name, "reynolds") ||
           (!strncasecmp(name, "order", strlen("order")) && !TgParseOrder(name + strlen("order"), &order)))
    style->named.models |= TgModelOfOrder(order);
  else
    return TgFail(TG_BAD_INPUT,
                  "\"%s\" is no panel; choose among " TG_PANEL_NAMES
                  ", and among stokes, order0, order2, ..., or no_direct",
                  name);
  return TG_OK;
}

TgStatus TgFigureParsePanels(const char *text, TgFigureStyle *style)
{
  TgStatus status = TG_OK;
  do status = AddPanelName(TakeWord(&text).text, style);
  while (*text && !status);
  return status;
}
