// Tables as people save them.
#include "support.h"

#include "case/series.h"

static Status read_levels(const char *text, const char *column, Series *series) {
    return series_read(test_arena(), test_file("table.txt", text), NULL, column, "m", series);
}

static void every_spelling_gives_the_same_series(void **state) {
    static const char *const spellings[] = {
        "time,level\n0,0.5\n1.5,-0.25\n",
        "TIME (S),LEVEL (CM)\n0,50\n1.5,-25\n",
        "\xEF\xBB\xBFTIME,Level\r\n0,0.5\r\n\r\n1.5,-0.25",
        "time\tlevel\r0\t.5\r1.5\t-2.5e-1\r",
        "time (ms);level [cm]\n0;50,0\n1500;-25,0\n;\n",
        "Gauge 5\nTaken on 3 May\n\ntime level\n0 0.5\n1.5   -0.25\n",
        "time level\n0,0 0,5\n1,5 -0,25\n",
        "% time(s)   level(m)\n0\t0.5\n# a remark\n1\tNaN\n1.5\t-0.25\n",
        "time,level\nmin,mm\n0,500\n0.025,-250\n",
        "\"level\",\"note, if any\",\"t\"\n0.5,\"say \"\"x\"\"\",0\n-25 cm,,1.5\n",
        "time,level,,\n0,0.5,,\n1.5,-0.25,,\n",
        "time,level\n0,\u00a00.5\n1.5,\u22120.25\n",
        "time,level\uff08cm\uff09\n-,-\n0,50\n1.5,\u201325\nTotal,25\n",
        "time,level,note\n0,0.5,\"two\nlines\"\n1.5,-0.25,\n",
        "time,level\n2019-12-31T23:59:59Z,0.5\n2020-01-01T09:00:00.5+09:00,-0.25\n",
        "time level (cm)\n2020-02-29 23:59:59 50\n2020-03-01 00:00:00.5 -25\n",
        "Date;Time;Level\n31.03.2020;23:59:59;0,5\n01.04.2020;00:00:00,5;-0,25\n",
        "time,level\n4/12/2020 11:59:59 PM,0.5\n4/13/2020 12:00:00.5 AM,-0.25\n",
        "time (dd/mm/yyyy),level\n03/04/2020 23:59:59,0.5\n04/04/2020 0:00:00.5,-0.25\n",
        "time,level\n30-Apr-2020 23:59:59,0.5\n\"May 1, 2020 0:00:00.5\",-0.25\n",
        "#YY MM DD hh mm ss level\n2020 12 31 23 59 59 0.5\n2021 01 01 00 00 00.5 -0.25\n",
        "note,time,level\ncalm; clear,0,0.5\nrough,1.5,-0.25\n",
        "time (us),level\n0,0.5\n\"1,500,000\",-0.25\n",
        "time (ms),level\n0,0.5\n\"1,500.0\",-0.25\n",
        "time (ms);level\n0;0,5\n1.500,0;-0,25\n",
        "time (ms);level\n0;0,5\n1\u202f500;-0,25\n",
        "time (ms);level\n0;0.5\n1'500.0;-0.25\n",
        "time,level\n,9\n2020-01-01 00:00:00,0.5\n2020-01-01 00:00:01.5,-0.25\n",
        "time,level\n0:00:00,0.5\n0:00:01.5,-0.25\n",
    };
    for (size_t k = 0; k < COUNT_OF(spellings); k++) {
        Series series;
        assert_ok(read_levels(spellings[k], "level", &series));
        require(series.count == 2 && fabs(series.at[1] - 1.5) + fabs(series.values[0] - 0.5) +
                                             fabs(series.values[1] + 0.25) <
                                         1e-12,
                "misread: %s", spellings[k]);
    }
}

static void a_lone_column_needs_no_name(void **state) {
    Series series;
    assert_ok(read_levels("0 1\n2 3\n", NULL, &series));
    assert_near(series_value(&series, 0.5), 1.5, 1e-12);
    assert_near(series_value(&series, 9), 3, 0);
    assert_ok(read_levels("time,level,\n0,1,\n2,3,\n", NULL, &series));
    assert_near(series.values[1], 3, 0);
    assert_ok(read_levels("time,remarks,level\n0,checked,1\n2,,3\n", NULL, &series));
    assert_near(series.values[1], 3, 0);
}

static void what_is_wrong_is_named_with_its_line(void **state) {
    Series series;
    assert_refused(read_levels("t,level\n0,1\n1,\"12,5 cm\"\n", NULL, &series),
                   "table.txt:3: level \"12,5 cm\" is ambiguous");
    assert_refused(read_levels("t,level\n0,1\n1,2\n2\n", NULL, &series),
                   "table.txt:4: this row has 1 value");
    assert_refused(read_levels("t,level\n0,1\n1,high\n2,1\n", NULL, &series), "table.txt:3: level");
    assert_refused(read_levels("t,level\n0,high\n1,1\n2,1\n", NULL, &series), "table.txt:2: level");
    assert_refused(read_levels("t,level (cm)\nabout 0,1\n1,1\n2,1\n", NULL, &series),
                   "table.txt:2: t");
    assert_refused(read_levels("t,level\n0,1\n2,1\n1,1\n", NULL, &series),
                   "table.txt:4: time goes back");
    assert_refused(read_levels("t,level (kg)\n0,1\n1,1\n", NULL, &series), "column \"level\"");
    assert_refused(read_levels("t,a,b\n0,1,2\n1,1,2\n", NULL, &series), "several columns");
    assert_refused(read_levels("t,level\n0,1\n1,1\n", "levle", &series), "did you mean \"level\"");
    assert_refused(read_levels("just words\n", NULL, &series), "no rows");
}

static void what_could_be_read_two_ways_is_refused(void **state) {
    static const char *const tables[] = {
        "t,level\n03/04/2020,1\n04/04/2020,2\n",
        "t\tlevel\n0\t0.5\n1,200\t1\n",
        "t;level\n0;0,5\n1.200;1\n",
        "t,level\n01:30,1\n01:40,2\n",
        "t;level\n0;1\n1.20,5;1\n",
        "t,level\n43935,1\n43936,2\n",
        "t,level\n43935.25,1\n43935.5,2\n",
    };
    Series series;
    for (size_t k = 0; k < COUNT_OF(tables); k++)
        assert_refused(read_levels(tables[k], NULL, &series), "is ambiguous");
    assert_refused(read_levels("t,level\n13/04/2020,1\n04/14/2020,2\n", NULL, &series),
                   "table.txt:3: \"04/14/2020\" has the month first");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_spelling_gives_the_same_series),
                                       cmocka_unit_test(what_could_be_read_two_ways_is_refused),
                                       cmocka_unit_test(a_lone_column_needs_no_name),
                                       cmocka_unit_test(what_is_wrong_is_named_with_its_line)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
