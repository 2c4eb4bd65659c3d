/* Why Reynolds fails, from verdict.csv: the walls' shape, inertia and cavitation. */
#include "app/reports/sections.h"

/* Says nothing where the shape is the only cause that is known. */
static void AddShares(TgDocument *document, const TgResult *verdict)
{
  const double inertia = TgColumnRange(verdict, "from_inertia").high,
               cavitation = TgColumnRange(verdict, "from_cavitation").high;
  if (!(inertia >= 0) && !(cavitation > 0)) return;
  const char *const most = TgRowCount(verdict) > 1 ? "up to " : "";
  TgAddParagraph(
      document, "By cause, the largest error is %s%s from the walls' shape%s%s.", most,
      TgPercent(TgColumnRange(verdict, "from_shape").high, false).text,
      inertia >= 0 ? TgPhraseOf(", %s%s from inertia (Re = %s%.3g)", most, TgPercent(inertia, false).text,
                                most, TgColumnRange(verdict, "film_re").high)
                         .text
                   : "",
      cavitation > 0 ? TgPhraseOf(", %s%s from cavitation", most, TgPercent(cavitation, false).text).text
                     : "");
}

/* Of the cases in that state. */
static TgPhrase LowestPressure(const TgResult *verdict, const char *state)
{
  double pascals = NAN;
  for (size_t row = 0; row < TgRowCount(verdict); row++)
    if (!strcmp(TgCellText(verdict, "cavitates", row), state))
      pascals = fmin(pascals, TgCell(verdict, "lowest_Pa", row));
  return TgAmount(pascals, TgShowSi("Pa", pascals), 3);
}

static void AddCavities(TgDocument *document, const TgResult *verdict, size_t cavitating)
{
  size_t solved = 0;
  for (size_t row = 0; row < TgRowCount(verdict); row++)
    solved += TgCell(verdict, "from_cavitation", row) > 0;
  const bool is_one = TgRowCount(verdict) == 1;
  TgAddParagraph(
      document, "%s full film would fall to %s absolute.%s%s",
      is_one ? "A" : TgPhraseOf("The film cavitates in %zu of the cases, where a", cavitating).text,
      LowestPressure(verdict, "yes").text,
      solved ? TgPhraseOf(" The cavitating film is a mass-conserving model on Reynolds' level, with "
                          "cavities over %s%s of the period.",
                          is_one ? "" : "up to ",
                          TgPercent(TgColumnRange(verdict, "cavity_share").high, false).text)
                   .text
             : "",
      solved < cavitating ? " A cavitating film is not solved for with -flux, or where -dp puts an end "
                            "below the cavitation pressure; -ambient_at 1 makes x = 1 the open end."
                          : "");
}

/* The load is judged only with -ambient_at. */
static void AddDoubt(TgDocument *document, const TgResult *verdict, size_t doubtful)
{
  const char *const lead = "The film may cavitate";
  const TgPhrase lowest = LowestPressure(verdict, "may");
  const bool has_place = json_object_get(document->folder->options, "ambient_at");
  if (TgFolderIsOfSurfaces(document->folder))
    TgAddParagraph(
        document,
        "%s: its pressure could fall to %s absolute, less that estimate's margin. A surface has no "
        "model of cavitation; give -ambient if the film is fed above 1 atm.",
        lead, lowest.text);
  else if (TgRowCount(verdict) > 1)
    TgAddParagraph(document, "%s in %zu of the cases, and none of those is vouched for. %s", lead, doubtful,
                   has_place
                       ? "Their true pressure falls below -cavitation, and Reynolds' does not."
                       : "For a case that lacks them, give -ambient_at X, the place where it is at ambient "
                         "pressure, and -ambient if that is not 1 atm.");
  else if (has_place)
    TgAddParagraph(document,
                   "%s: its true pressure falls to %s absolute. Reynolds' stays above -cavitation, so the "
                   "mass-conserving model has no cavity.",
                   lead, lowest.text);
  else
    TgAddParagraph(
        document,
        "%s: its pressure could fall to %s absolute. To settle that, give -ambient_at X, the place "
        "where it is at ambient pressure (1 for an open outlet), and -ambient if that is not 1 atm.",
        lead, lowest.text);
}

/* Empty if inertia was judged, or if the case has no dimensions. */
static TgPhrase InertiaText(const TgDocument *document, const TgResult *verdict)
{
  const double film = TgColumnRange(verdict, "film_re_water").high,
               surface = TgColumnRange(verdict, "mean_re").high;
  const char *const most = TgRowCount(verdict) > 1 ? "up to" : "=";
  const TgPhrase channels =
      film >= 0 ? TgPhraseOf("Inertia was not judged (Re %s %.3g at water's density); -density adds it.",
                             most, film)
                : (TgPhrase){""};
  if (!(surface >= 0)) return channels;
  const char *const density = json_object_get(document->folder->options, "density") ? ""
                              : TgHasColumn(verdict, "case") ? ", at water's density where none is given"
                                                             : " at water's density";
  return TgPhraseOf("%s%s (Re %s %.3g%s)%s.", channels.text,
                    film >= 0 ? " On surfaces it never is" : "Inertia was not judged", most, surface, density,
                    surface > 1 ? ", and above 1 it may matter" : "");
}

void TgAddCauses(TgDocument *document, const TgResult *verdict)
{
  const size_t cavitating = TgCountText(verdict, "cavitates", "yes"),
               doubtful = TgCountText(verdict, "cavitates", "may");
  const TgPhrase inertia = InertiaText(document, verdict);
  AddShares(document, verdict);
  if (cavitating) AddCavities(document, verdict, cavitating);
  if (doubtful) AddDoubt(document, verdict, doubtful);
  if (TgCountText(verdict, "cavitates", "no") == TgRowCount(verdict))
    TgAddParagraph(document, "The film does not cavitate.%s%s", *inertia.text ? " " : "", inertia.text);
  else if (*inertia.text) TgAddParagraph(document, "%s", inertia.text);
}
