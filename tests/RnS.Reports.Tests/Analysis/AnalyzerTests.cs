using System.Text.Json;
using RnS.Reports.Analysis;

namespace RnS.Reports.Tests.Analysis;

public sealed class AnalyzerTests : IDisposable
{
    private const string Wide = "a,b,c\n10.2,9.9,8.1\n9.8,9.6,8.9\n10.5,10.4,8.4\n10.1,9.7,7.7\n9.9,9.8,";
    private static readonly AnalysisRequest Plain = new("", Goal.Maximize),
        Columns = Plain with { Wide = true };
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>The expected bounds were computed from the definition with mpmath.</summary>
    [Theory]
    [InlineData("", false, new[] { -0.2926467156, 0.7326467156, -0.7326467156, 0.2926467156, -2.694273742, 0 }, "a b")]
    [InlineData("8.6", true, new[] { 0, 0.3818931785, -0.3818931785, 0, -2.543331561, 0 }, "a")]
    public void Intervals_match_the_definition_and_minimising_mirrors_them(
        string last,
        bool paired,
        double[] bounds,
        string possible
    )
    {
        var result = Analyze(Wide + last, Columns with { Paired = paired });
        Assert.All(bounds.Zip(result.Intervals.SelectMany(system => new[] { system.Lower, system.Upper })), pair =>
            Assert.Equal(pair.First, pair.Second!.Value, 1e-8)
        );
        Assert.Equal(possible.Split(' '), result.PossibleBest);
        Assert.Equal((paired, -result.Intervals[0].Lower), (result.Guarantee.Met, result.Guarantee.CertifiedGap));

        var mirror = Analyze(
            System.Text.RegularExpressions.Regex.Replace(Wide + last, "[0-9.]+", "-$0"),
            Columns with
            {
                Paired = paired,
                Goal = Goal.Minimize,
            }
        );
        Assert.Equal(
            result.Intervals,
            mirror.Intervals.Select(system =>
                system with
                {
                    Estimate = -system.Estimate,
                    Lower = -system.Upper,
                    Upper = -system.Lower,
                }
            )
        );
    }

    [Theory]
    [InlineData("system,rep,value\n007,1,5.5\n007,2,6.5\n007,3,NA\n7,1,1.5\n7,2,2.25\n7,3,3", false, "")]
    [InlineData("Ward;Run ID;Wait\n7;3;3\n007;2;6,5\n7;1;1,5\n007;3;\n7;2;2,25\n007;1;5,5", false, "ward")]
    [InlineData("007,1,5.5\n007,2,6.5\n007,3,NA\n7,1,1.5\n7,2,2.25\n7,3,3", false, "1")]
    [InlineData("007,7\n5.5,1.5\n6.5,2.25\n,3", true, "")]
    [InlineData(",007,7\n0,5.5,1.5\n1,6.5,2.25\n2,NaN,3", true, "")]
    [InlineData("Trial,007,7,remark\n1,5.5,1.5,\n2,6.5,2.25,checked\n3,,3,", true, "")]
    [InlineData("name,r1,r2,r3\n007,5.5,6.5\n7,1.5,2.25,3", true, "name")]
    public void Every_layout_gives_the_same_samples(string table, bool wide, string system)
    {
        var result = Analyze(table, Plain with { Wide = wide, System = system == "" ? [] : [system] });
        Assert.Equal(
            [("007", 2, 6), ("7", 3, 2.25)],
            result.Intervals.Select(found => (found.Name, found.N, found.Estimate))
        );
        Assert.Equal((5, 1), (result.Replications, result.Missing));
    }

    [Fact]
    public void Columns_without_a_header_are_numbered_and_the_flag_settles_doubt()
    {
        Assert.Equal(
            [("2", 3), ("1", 3)],
            Analyze("1.5,7\n2.5,8\n2,9", Columns).Intervals.Select(system => (system.Name, system.N))
        );
        Assert.Equal(
            [("7", 2), ("1.5", 2)],
            Analyze("1.5,7\n2.5,8\n2,9", Columns with { Header = true })
                .Intervals.Select(system => (system.Name, system.N))
        );
        Assert.Contains(Analyze("10,20\n2.5,8.5\n2.1,9.5", Columns).Warnings, warning =>
            warning.Contains("taken as a header")
        );
    }

    [Theory]
    [InlineData("day,a,b\n1,0.5,0.2\n2,0.1,0.4\n3,0.3,0.3\n4,0.2,0.6\n5,0.7,0.1", 2)]
    [InlineData("a,b,c\n1,5,9\n2,7,8\n3,6,9", 3)]
    public void A_first_column_that_counts_the_rows_is_pointed_out(string table, int systems)
    {
        var result = Analyze(table, Columns);
        Assert.Equal(systems, result.Systems);
        Assert.Contains("counts the rows", Assert.Single(result.Warnings));
        Assert.Empty(Analyze(table, Columns with { Replication = "1" }).Warnings);
    }

    [Fact]
    public void Repeated_replications_are_refused_with_the_columns_that_tell_them_apart()
    {
        const string Table =
            "algorithm,problem,size,run,time,score\na,P 1,1,0,0.1,5\na,P 1,1,1,0.2,6\nb,P 1,1,0,0.3,1\n"
            + "b,P 1,1,1,0.4,2\na,P2,2,0,0.5,50\na,P2,2,1,0.6,60";
        var request = Plain with { Value = "score" };
        var message = Refusal(Table, request);
        Assert.Contains(":6: Replication '0' of 'a' is also on line 2.", message);
        Assert.Contains("differ in 'problem' and 'size',", message);
        Assert.Contains("--where 'problem=P 1' --where size=1", message);
        Assert.Equal(5.5, Analyze(Table, request with { Where = ["Problem=P 1", "size=1.0"] }).Selected[0].Estimate);
        Assert.Equal(
            "algorithm=a,size=2",
            Analyze(Table, request with { System = ["algorithm", "size"], Where = ["size=1", "size=2"] })
                .Selected[0]
                .Name
        );
        Assert.Contains("Did you mean 'P2'?", Refusal(Table, request with { Where = ["problem=p2"] }));
        Assert.Contains(Analyze(Table.Replace("run", "x"), request).Warnings, warning =>
            warning.Contains("differ in 'problem', and were pooled")
        );
    }

    [Theory]
    [InlineData("system,value\na,1\na,oops", false, ":3: 'oops' in 'value' is not a number")]
    [InlineData("system,value\na,1\na,1e999", false, ":3: '1e999' in 'value' is not a number")]
    [InlineData("system,value\na,1\n,2", false, ":3: This row has nothing in 'system'")]
    [InlineData("system,value\na,NA", false, "There are no results")]
    [InlineData("system,x,y\na,1,2", false, "with --value")]
    [InlineData("1.5,2.5\n3.5,0.5", false, "or pass --wide")]
    [InlineData("rep,a,b\n1,1,2\n2,3,4\nAverage,7,9", true, ":4: The row 'Average' looks like a summary")]
    [InlineData("rep,a,b\n1,1,2\n1,3,4", true, ":3: Replication '1' is also on line 2")]
    [InlineData("a,b,a\n5,1,2", true, "Two columns are named 'a'")]
    public void A_table_that_cannot_be_used_is_refused(string table, bool wide, string expected) =>
        Assert.Contains(expected, Refusal(table, Plain with { Wide = wide }));

    [Fact]
    public void Pairing_goes_by_the_replication_and_uses_those_that_all_have()
    {
        const string Table = "system,rep,value\na,x,1\na,y,100\na,z,50\na,w,900\nb,z,49.5\nb,y,99.4\nb,x,0.4";
        var result = Analyze(Table, Plain with { Paired = true });
        Assert.Equal(["a"], result.PossibleBest);
        Assert.Equal(6, result.Replications);
        Assert.Contains(result.Warnings, warning => warning.EndsWith("left out: 1.", StringComparison.Ordinal));
        Assert.Equal(2, Analyze(Table, Plain).PossibleBest.Count);
        Assert.Contains("--replication", Refusal("system,value\na,1\nb,2", Plain with { Paired = true }));
    }

    [Theory]
    [InlineData("a,b\n9.5,1.5\n9.6,\n9.7,", "a b", "only one value for 'b'")]
    [InlineData("a,b\n5,3\n5,3\n5,3", "a", "Every value is the same for 'a' and 'b'")]
    [InlineData("b,a,c\n5,5,3\n5,5,3", "a b", "2 systems tie exactly")]
    [InlineData("a,b\n9.5,NA\n9.6,NA", "a", "no value at all for 'b'")]
    public void Nothing_is_promised_on_data_that_show_no_noise(string table, string possible, string warning)
    {
        var result = Analyze(table, Columns with { Delta = 100 });
        Assert.Equal(possible.Split(' '), result.PossibleBest);
        Assert.Equal(
            (GuaranteeKind.None, false, null, null),
            (result.Guarantee.Kind, result.Guarantee.Met, result.Guarantee.CertifiedGap, result.MoreReplications)
        );
        Assert.Contains(result.Warnings, found => found.Contains(warning));
    }

    [Fact]
    public void Identical_systems_both_stay_when_paired_and_row_order_breaks_no_tie()
    {
        var result = Analyze("b,a,c\n5.5,5.5,1\n7.5,7.5,3.1\n6.1,6.1,2", Columns with { Paired = true, Delta = 0.01 });
        Assert.Equal(["a", "b"], result.PossibleBest);
        Assert.False(result.Guarantee.Met);
        Assert.Single(
            Analyze("a,b\n0.1,0.7\n0.2,0.3\n0.3,0.2\n0.7,0.1", Columns).Intervals.DistinctBy(system => system.Estimate)
        );
    }

    /// <summary>In binary, tenths leave the differences unequal in their last bits.</summary>
    [Theory]
    [InlineData(3, "", "")]
    [InlineData(100, ".3", ".1")]
    public void A_paired_difference_that_never_varied_earns_no_promise(int count, string first, string second)
    {
        var result = Analyze(
            "a,b\n"
                + string.Concat(
                    Enumerable.Range(0, count).Select(i => $"{(7 * i % 11) + 1}{first},{7 * i % 11}{second}\n")
                ),
            Columns with
            {
                Paired = true,
            }
        );
        Assert.Equal(GuaranteeKind.None, result.Guarantee.Kind);
        Assert.Contains(result.Warnings, warning => warning.Contains("from 'b' by the same amount"));
    }

    [Fact]
    public void Unused_pairing_is_pointed_out()
    {
        var table =
            "a,b\n"
            + string.Concat(
                Enumerable.Range(0, 30).Select(i => i == 7 ? "500,490\n" : $"{5 + (i % 4)},{3 + (i % 5)}\n")
            );
        Assert.Contains("--paired", Assert.Single(Analyze(table, Columns).Warnings));
        Assert.Empty(Analyze(Wide + "8.6", Columns).Warnings);
    }

    [Fact]
    public void The_json_has_the_fields_of_a_selection_and_its_own()
    {
        var json = JsonSerializer.SerializeToElement(Analyze(Wide, Columns with { Delta = 0.1 }), Results.Json.Options);
        Assert.Equal(
            "format status procedure goal measure paired selected rivals guarantee possible_best more_replications "
                + "fresh_replications systems replications missing rounds warnings intervals reading",
            string.Join(' ', json.EnumerateObject().Select(field => field.Name))
        );
        Assert.Equal(
            "name n estimate sd lower upper possible_best more_replications",
            string.Join(' ', json.GetProperty("intervals")[0].EnumerateObject().Select(field => field.Name))
        );
    }

    private AnalysisResult Analyze(string table, AnalysisRequest request) =>
        Analyzer.Run(request with { Path = _folder.Write("t.csv", table) });

    private string Refusal(string table, AnalysisRequest request) =>
        Assert.Throws<InvalidInputException>(() => Analyze(table, request)).Message;
}
