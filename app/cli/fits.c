/* The fit of a study's profiles, on the terminal and in its files. */
#include <math.h>

#include "app/cli/documents.h"
#include "app/reports/reports.h"
#include "text/file.h"
#include "text/status.h"

/* One wall of the table "profiles". */
typedef struct {
  const TgResult *table;
  size_t row;
} Fit;

static double Number(Fit fit, const char *name)
{
  return TgCell(fit.table, name, fit.row);
}

/* To so many digits, with the unit of that column; but 120 and not 1.2e+02. */
static TgPhrase Length(Fit fit, double value, int digits, const char *unit_column)
{
  const char *const unit = TgCellText(fit.table, unit_column, fit.row);
  return TgPhraseOf("%.9g%s%s", TgRounded(value, digits), *unit ? " " : "", unit);
}

static void PrintColumn(FILE *stream, Fit fit, const char *role, const char *column, const char *unit_column)
{
  const char *const unit = TgCellText(fit.table, unit_column, fit.row);
  fprintf(stream, "%s in column %.0f", role, Number(fit, column));
  if (*unit) fprintf(stream, " (%s)", unit);
}

static void PrintReading(FILE *stream, const char *title, Fit fit)
{
  fprintf(stream, "%s: %.0f rows, lines %.0f to %.0f; ", title, Number(fit, "rows"),
          Number(fit, "first_line"), Number(fit, "last_line"));
  if (Number(fit, "x_column") == 0) fputs("x at even steps over the period", stream);
  else PrintColumn(stream, fit, "x", "x_column", "x_unit");
  fputs(", ", stream);
  PrintColumn(stream, fit, TgCellText(fit.table, "read_as", fit.row), "gap_column", "gap_unit");
  if (!*TgCellText(fit.table, "x_unit", fit.row) && !*TgCellText(fit.table, "gap_unit", fit.row))
    fputs("; no units, so taken as alike", stream);
  if (Number(fit, "invalid_rows") > 0)
    fprintf(stream, "; %.0f more marked invalid", Number(fit, "invalid_rows"));
  const int dropouts = (int)Number(fit, "dropouts");
  if (dropouts) fprintf(stream, "; %d dropout%s skipped", dropouts, TgPlural(dropouts));
  fputs("\n", stream);
}

static void PrintFit(FILE *stream, Fit fit)
{
  const int modes = (int)Number(fit, "modes");
  if (Number(fit, "vertices") > 0)
    fprintf(stream, "  fit       a polygon of %.0f vertices; ", Number(fit, "vertices"));
  else fprintf(stream, "  fit       %d Fourier mode%s; ", modes, TgPlural(modes));
  if (Number(fit, "tilt") == 0) fputs("not levelled", stream);
  else
    fprintf(stream, "levelled by %s over the period",
            Length(fit, fabs(Number(fit, "tilt")) * Number(fit, "period"), 3, "gap_unit").text);
  if (Number(fit, "end_step") > 0)
    fprintf(stream, ", with a step of %s at the ends",
            Length(fit, Number(fit, "end_step"), 6, "gap_unit").text);
  if (Number(fit, "cutoff") > 0)
    fprintf(stream, ", filtered at cutoff %s", Length(fit, Number(fit, "cutoff"), 6, "x_unit").text);
  fprintf(stream, "\n  residual  %s rms, %s at most (line %.0f)\n",
          Length(fit, Number(fit, "residual_rms"), 2, "gap_unit").text,
          Length(fit, Number(fit, "residual_max"), 2, "gap_unit").text, Number(fit, "worst_line"));
}

static void PrintScales(FILE *stream, Fit fit, bool is_eps_given)
{
  fprintf(stream, "  period    %s\n", Length(fit, Number(fit, "period"), 9, "x_unit").text);
  fprintf(stream, "  gap       %.6g to %s\n", Number(fit, "gap_min"),
          Length(fit, Number(fit, "gap_max"), 6, "gap_unit").text);
  if (!isnan(Number(fit, "eps")))
    fprintf(stream, "  eps       %.9g%s\n", Number(fit, "eps"), is_eps_given ? ", replaced by -eps" : "");
}

static void PrintProfiles(FILE *stream, const TgResult *table, bool is_eps_given)
{
  const Fit first = {table, 0}, second = {table, 1};
  const char *const side = TgCellText(table, "side", 0);
  if (TgRowCount(table) == 1) {
    PrintReading(stream, *side ? "Lower profile" : "Profile", first);
    PrintScales(stream, first, is_eps_given);
    PrintFit(stream, first);
    fprintf(stream, "All results are for this fitted wall; %sprofile_fit.png sets it against the data.\n",
            side);
    return;
  }
  PrintReading(stream, "Upper profile", first);
  PrintFit(stream, first);
  PrintReading(stream, "Lower profile", second);
  PrintFit(stream, second);
  fprintf(stream, "Between them%s%s:\n",
          Number(first, "faces_down") != 0 ? ", with the peaks of each toward the other" : "",
          Number(first, "starts_aligned") != 0 ? ", starting both at x = 0 since their ranges lie apart"
                                               : "");
  PrintScales(stream, first, is_eps_given);
  fputs("All results are for these fitted walls; profile_fit.png and bottom_profile_fit.png set them against "
        "the data.\n",
        stream);
}

/* A study for which the paper's bounds do not exist has no such table. */
static TgStatus PrintRoughness(FILE *stream, TgStudy *study, const TgResult *profiles)
{
  TgResult *advice = NULL;
  const TgStatus status = TgStudyTable(study, "cutoff", &advice);
  if (TgCell(advice, "within_theorem", 0) == 0) {
    fprintf(stream,
            "This wall is too rough for the theorem, which needs eps <= %s and has %.4g: the paper's bounds "
            "guarantee nothing. The intervals hold all the same.\n",
            TgFormatLimit(TgCell(advice, "eps_limit", 0)).text, TgCell(advice, "eps", 0));
    if (TgCell(advice, "cutoff", 0) > 0)
      fprintf(stream, "With -cutoff %s the wall is smoother, and within the theorem.\n",
              TgFormatNumber(TgCell(advice, "cutoff", 0)).text);
    else
      fprintf(stream,
              "No cutoff up to the period cures that, since the longest wave is too steep for this gap.%s\n",
              *TgCellText(profiles, "x_unit", 0) ? ""
                                                 : " If x and the gap differ in unit, give -units or -eps.");
  }
  TgResultDestroy(advice);
  return status == TG_BAD_INPUT ? TG_OK : status;
}

TgStatus TgPrintFits(TgStudy *study, FILE *stream)
{
  if (!TgStudyRequest(study).is_fitted) return TG_OK;
  const TgOptions *const options = TgStudyOptions(study);
  const bool gives_bounds = options->use & (TG_FOR_BOUND | TG_FOR_SWEEP | TG_FOR_ENTRY);
  TgResult *profiles = NULL;
  TgStatus status = TgStudyTable(study, "profiles", &profiles);
  if (!status) PrintProfiles(stream, profiles, TgOptionGiven(options, "eps"));
  if (!status && gives_bounds && TgCell(profiles, "vertices", 0) == 0)
    status = PrintRoughness(stream, study, profiles);
  TgResultDestroy(profiles);
  return status;
}

TgStatus TgWriteFits(TgStudy *study, const char *folder)
{
  if (!TgStudyRequest(study).is_fitted) return TG_OK;
  TgResult *profiles = NULL;
  TgStatus status = TgFolderCreate(folder);
  if (!status) status = TgStudyTable(study, "profiles", &profiles);
  const char *name = NULL;
  const TgResult *part = NULL;
  for (size_t i = 0; !status && !TgResultPart(profiles, i, &name, &part) && part; i++)
    status = TgWriteCsv(folder, TgPhraseOf("%s.csv", name).text, part);
  for (size_t row = 0; row < TgRowCount(profiles) && !status; row++)
    status = TgWriteDocument(folder, TgPhraseOf("%sprofile_fit.json", TgCellText(profiles, "side", row)).text,
                             TgJsonOfRow(profiles, row, "side"));
  TgResultDestroy(profiles);
  return status;
}
