/* The mesh sizes of -resolution paper, against those that the paper prints. */
#include "check.h"

#include "study/paper/printed.h"

static void PrintedSizesComeBack(void **state)
{
  (void)state;
  static const struct {
    int gap;
    double eps;
    int across, along;
  } printed[] = {{0, 0.3, 96, 768},  {0, 0.099, 96, 2208}, {0, 0.04, 96, 5376},
                 {1, 0.3, 64, 1600}, {1, 0.099, 64, 4800}, {1, 0.04, 64, 10368}};
  for (size_t i = 0; i < sizeof printed / sizeof *printed; i++) {
    const TgPaperGap *const gap = &tg_paper_gaps[printed[i].gap];
    assert_int_equal(gap->across, printed[i].across);
    assert_int_equal(TgPaperAlong(gap, printed[i].eps), printed[i].along);
  }
}

static void MeshesShortenAsEpsGrows(void **state)
{
  (void)state;
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++)
    for (int i = 1; i < TG_PAPER_EPS; i++) {
      const int along = TgPaperAlong(&tg_paper_gaps[gap], TgPaperEps(i));
      assert_int_equal(along % tg_paper_gaps[gap].across, 0);
      assert_true(along < TgPaperAlong(&tg_paper_gaps[gap], TgPaperEps(i - 1)));
    }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(PrintedSizesComeBack),
                                     cmocka_unit_test(MeshesShortenAsEpsGrows)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
