using System.Text;
using RnS.Reports.Analysis;
using static System.FormattableString;

namespace RnS.Reports.Tests.Analysis;

/// <summary>
/// Tables as other programs write them. In a table, | stands for the end of a line. Most hold the same results: 'a' has
/// 20.4, 23.1, 21.7 and 22.4, and 'b' has 31.9, 30.2, 33.5 and 32.8.
/// </summary>
public sealed class TableReadingTests : IDisposable
{
    private const string Both = "a 21.9 4, b 32.1 4";
    private const string Plain = "a,b|20.4,31.9|23.1,30.2|21.7,33.5|22.4,32.8";
    private const string Numbered = "1,20.4,31.9|2,23.1,30.2|3,21.7,33.5|4,22.4,32.8";
    private const string RowsOfA = "a,1,20.4|a,2,23.1|a,3,21.7|a,4,22.4";
    private const string RowsOfB = "b,1,31.9|b,2,30.2|b,3,33.5|b,4,32.8";
    private const string Preamble =
        "\"BehaviorSpace results (NetLogo 6.4.0)\"|\"shop.nlogo\"|\"trial\"|\"03/02/2026 09:00:00:000 +0100\"|"
        + "\"min-pxcor\",\"max-pxcor\",\"min-pycor\",\"max-pycor\"|\"-8\",\"8\",\"-8\",\"8\"|";
    private const string Mesa =
        "RunId,iteration,Step,tills,rate,wait|0,0,50,1,3,7.1|1,0,50,1,6,15.2|2,0,50,2,3,4.4|3,0,50,2,6,9.3|"
        + "4,1,50,1,3,7.5|5,1,50,1,6,15.8|6,1,50,2,3,4.2|7,1,50,2,6,9.9";
    private const string Jmh =
        "\"Benchmark\",\"Mode\",\"Threads\",\"Samples\",\"Score\",\"Score Error (99.9%)\",\"Unit\",\"Param: size\"|"
        + "\"a\",\"avgt\",1,5,21.9,3.850653,\"ns/op\",10|\"b\",\"avgt\",1,5,32.1,7.701306,\"ns/op\",10";
    private const string Hyperfine =
        "command,mean,stddev,median,user,system,min,max|a,21.9,1.0,21.8,9.5,0.7,20.4,23.1|"
        + "b,32.1,2.0,32.3,12.5,0.4,30.2,33.5";
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    // Columns that label the rows.
    [InlineData(",seed,a,b|0,11,20.4,31.9|1,12,23.1,30.2|2,13,21.7,33.5|3,14,22.4,32.8", "wide")]
    [InlineData("Unnamed: 0,a,b,run,seed|0,20.4,31.9,1,77|1,23.1,30.2,2,5|2,21.7,33.5,3,41|3,22.4,32.8,4,9", "wide")]
    [InlineData("day,a,b|" + Numbered, "wide ignore=day")]
    [InlineData("a,b,ok|20.4,31.9,True|23.1,30.2,True|21.7,33.5,False|22.4,32.8,True", "wide")]
    // Columns that are computed.
    [InlineData("a,b,Mean|20.4,31.9,26.15|23.1,30.2,26.65|21.7,33.5,27.6|22.4,32.8,27.6", "wide")]
    [InlineData("name,r1,r2,r3,r4,Moyenne,ET|a,20.4,23.1,21.7,22.4,21.9,1.15|b,31.9,30.2,33.5,32.8,32.1,1.43", "rows")]
    [InlineData("name,mean,sd,1,2,3,4|a,21.9,1.15,20.4,23.1,21.7,22.4|b,32.1,1.43,31.9,30.2,33.5,32.8", "rows")]
    [InlineData("name,beds,r1,r2,r3,r4|a,4,20.4,23.1,21.7,22.4|b,6,31.9,30.2,33.5,32.8", "rows ignore=beds")]
    // Footers.
    [InlineData("rep,a,b|" + Numbered + "|Keskiarvo,21.9,32.1|Hajonta,1.15,1.43|95%,1.83,2.27", "wide")]
    [InlineData("rep,a,b|" + Numbered + "|,87.6,128.4", "wide")]
    [InlineData("rep,a,b|" + Numbered + "||Source: the model of March", "wide")]
    [InlineData("rep,a,b|" + Numbered + "|Target,5,5", "wide footer=1")]
    [InlineData(Plain + "||21.9,32.1", "wide")]
    [InlineData(Plain + "|21.9,32.1|1.151810,1.425950", "wide")]
    [InlineData(Plain + "|21.9,32.1,平均", "wide")]
    [InlineData(Plain + "|Media|21.9,32.1|Suma|87.6,128.4", "wide")]
    [InlineData(",a,b|,20.4,31.9|,23.1,30.2|,21.7,33.5|,22.4,32.8|Snitt,21.9,32.1", "wide")]
    [InlineData("Run;a;b|1;20,4;31,9|2;23,1;30,2|3;21,7;33,5|4;22,4;32,8|Mittelwert;21,90;32,10", "wide")]
    [InlineData("name,r1,r2,r3,r4|a,20.4,23.1,21.7,22.4|b,31.9,30.2,33.5,32.8|Total,52.3,53.3,55.2,55.2", "rows")]
    [InlineData("system,rep,value|" + RowsOfA + "|a Ergebnis,,87.6|" + RowsOfB + "|b Ergebnis,,128.4|Alle,,216", "")]
    [InlineData("system,day,value|" + RowsOfA + "|a,Medel,21.9|" + RowsOfB + "|b,Medel,32.1", "")]
    [InlineData("system,day,value|" + RowsOfA + "|" + RowsOfB + "|Somme,9,216.0", "")]
    // Other programs.
    [InlineData(",cost,cost|plan,a,b|rep,,|" + Numbered, "wide")]
    [InlineData(",cost,|plan,a,b|rep,,|" + Numbered + "|All,21.9,32.1", "wide")]
    [InlineData("\"a\" \"b\"|\"1\" 20.4 31.9|\"2\" 23.1 30.2|\"5\" 21.7 33.5|\"7\" 22.4 32.8", "wide")]
    [InlineData("      a     b|0  20.4  31.9|1  23.1  30.2|2  21.7  33.5|3  22.4  32.8", "wide")]
    [InlineData("# made by the model of March|# a b|2.04e+01 3.19e+01|23.1 30.2|21.7 33.5|22.4 32.8", "wide")]
    [InlineData("Costs in March||,cost,cost|plan,a,b|rep,,|" + Numbered, "wide")]
    [InlineData("plan,a,b|rep,,|" + Numbered, "wide")]
    [InlineData("name,count,mean,std,min,25%,50%,75%,max|a,4.0,21.9,1,20,21,22,23,24|b,4.0,32.1,2,1,2,3,4,5", "rows")]
    [InlineData("a b|20,4 31,9|23,1 30,2|21,7 33,5|22,4 32,8", "wide")]
    [InlineData(
        "\"\",\"arm\",\"cost\"|\"1\",\"a\",20.4|\"2\",\"a\",23.1|\"3\",\"a\",21.7|\"4\",\"a\",22.4|"
            + "\"5\",\"b\",31.9|\"6\",\"b\",30.2|\"7\",\"b\",33.5|\"8\",\"b\",32.8",
        ""
    )]
    [InlineData(
        "Scenario\tReplication\t[Q].Wait\t\t[S].Busy\t|a\t1\t20.4\t\t0.5|a\t2\t23.1\t\t0.6|a\t3\t21.7\t\t0.5|"
            + "a\t4\t22.4\t\t0.8|a\t\t21.9\t1.83\t0.6\t0.2||b\t1\t31.9\t\t0.4|b\t2\t30.2\t\t0.3|b\t3\t33.5\t\t0.4|"
            + "b\t4\t32.8\t\t0.5|b\t\t32.1\t2.27\t0.4\t0.1",
        "value=[Q].Wait"
    )]
    [InlineData(
        Preamble
            + "[run number],rule,[step],wait|1,a,9,20.4|3,a,9,21.7|2,a,9,23.1|4,a,9,22.4|"
            + "5,b,9,31.9|6,b,9,30.2|7,b,9,33.5|8,b,9,32.8",
        ""
    )]
    [InlineData(
        Preamble
            + "[run number],1,1,2,2,3,3,4,4,5,5,6,6,7,7,8,8|rule,a,,a,,a,,a,,b,,b,,b,,b,|"
            + "[total steps],2,2,1,1,2,2,2,2,2,2,2,2,2,2,2,2||"
            + "[all run data],[step],w,[step],w,[step],w,[step],w,[step],w,[step],w,[step],w,[step],w|"
            + ",1,7,1,23.1,1,7,1,7,1,7,1,7,1,7,1,7|,2,20.4,,,2,21.7,2,22.4,2,31.9,2,30.2,2,33.5,2,32.8",
        ""
    )]
    // Summaries.
    [InlineData("name,n,mean,sd|a,4,21.9,1|b,4,32.1,2", "")]
    [InlineData("name,n,mean,sd|a,4,21.9,1|b,4,32.1,2", "rows")]
    [InlineData("name,n,mean,sd|a,4,21.9,1|b,4,32.1,2", "wide")]
    [InlineData(",cost,cost,cost|,count,mean,std|plan,,,|a,4,21.9,1|b,4,32.1,2", "")]
    [InlineData("plan,cost,cost,cost|,count,mean,std|a,4,21.9,1|b,4,32.1,2", "")]
    [InlineData("name,n,mean,sd|a,4,21.9,1|b,4,32.1,2|All,8,27.0,5.6", "")]
    [InlineData("name,n,mean,sd|a,4,21.9,1|b,4,32.1,2|Total,8,54.0,3", "")]
    [InlineData(Hyperfine, "runs=4")]
    public void The_results_are_found_and_nothing_else(string table, string flags) =>
        Assert.Equal(Both, Describe(Analyze(table, flags)));

    [Theory]
    [InlineData("name,n,mean,sd|a,5,21.9,1|b,5,32.1,2", "")]
    [InlineData("name,N,Mean,Variance|a,5,21.9,1|b,5,32.1,4", "")]
    [InlineData("name,count,avg,SE|a,5,21.9,0.4472136|b,5,32.1,0.8944272", "")]
    [InlineData("name,n,wait_mean,wait_sd,cost_mean,cost_sd|a,5,3,9,21.9,1|b,5,2,9,32.1,2", "value=cost_mean")]
    [InlineData("name,k,m,s|a,5,21.9,1|b,5,32.1,2", "value=m sd=s count=k")]
    [InlineData("name,runs,n,estimate,sd|a,3,5,21.9,1|b,7,5,32.1,2", "")]
    // Student's t for 99.9% and four degrees of freedom is 8.6103, which makes these errors of sd 1 and 2.
    [InlineData(Jmh, "")]
    public void A_summary_gives_its_spread_and_a_claim_with_a_caution(string table, string flags)
    {
        var result = Analyze(table, flags);
        Assert.Equal("a 21.9 5, b 32.1 5", Describe(result));
        Assert.Equal([1, 2], result.Intervals.Select(system => Math.Round(system.Sd!.Value, 4)));
        Assert.True(result.Guarantee.Met);
        Assert.Contains(result.Warnings, warning => warning.Contains("adaptive"));
    }

    [Theory]
    [InlineData(Hyperfine, "--runs")]
    [InlineData("name,beds,n,estimate,sd|a,3,250,21.9,1|b,4,10,32.1,2", "a run chose")]
    public void A_summary_without_fixed_counts_earns_no_claim(string table, string reason)
    {
        var result = Analyze(table, "");
        Assert.Equal("a", result.Selected[0].Name);
        Assert.False(result.Guarantee.Met);
        Assert.Contains(reason, result.Guarantee.Withdrawn);
    }

    [Theory]
    [InlineData("day,a,b|" + Numbered, "wide", "--ignore day")]
    [InlineData("week,p,q|1,41,35|2,47,33|3,39,38|4,42,34|5,40,37", "wide", "--ignore week")]
    [InlineData("year,p,q|2021,41,35|2022,47,33|2023,39,38|2024,42,34|2025,40,37", "wide", "--ignore year")]
    [InlineData("p,q,graine|20.4,31.9,80411|23.1,30.2,1377|21.7,33.5,52009", "wide", "--ignore graine")]
    [InlineData("load,p,q|.5,20.4,31|.5,23.1,30|.5,21.7,33|.9,41.2,52|.9,44.3,50|.9,40.8,57", "wide", "--ignore load")]
    [InlineData("name,beds,r1,r2|a,4,20.4,23.1|b,6,31.9,30.2", "rows", "--ignore beds")]
    [InlineData("name,beds,Mon,Tue|a,2,20.4,23.1|b,3,31.9,30.2", "rows", "--ignore beds")]
    [InlineData("load,p,q|0.5,20.4,31.9|0.6,23.1,30.2|0.7,21.7,33.5", "wide", "--ignore load")]
    [InlineData("load,p,q|0.8,20.4,31.9|0.8,23.1,30.2|0.8,21.7,33.5", "wide", "--ignore load")]
    [InlineData("sim_seed,p,q|17,20,31|4,23,30|29,21,33", "wide", "--ignore sim_seed")]
    [InlineData("name,load,Mon,Tue,Wed|a,0.5,20.4,23.1,21.7|b,0.9,31.9,30.2,33.5", "rows", "--ignore load")]
    [InlineData("plan wait time|a 20.4|a 23.1|b 31.9", "", "put a cell with a space in quotes")]
    [InlineData("system,value|a,5.1|a,5.4|a,5.0|b,6.1|b,6.6|b,6.2|Mittel,5.73", "", "--footer 1")]
    [InlineData(",plan|1,a|2,a|3,b|4,b", "", "--value")]
    [InlineData(Preamble + "rule,[step],(mean) wait|a,9,21.9", "", "in table form")]
    [InlineData("name,n,mean|a,30,20.4|b,30,31.9", "rows", "--ignore n")]
    [InlineData("5,6,7|71,64,66|74,62,69|72,65,67|70,61,68", "wide", "--header")]
    [InlineData("0,1,2|3,1,4|2,2,5|4,0,3", "wide", "--header")]
    [InlineData("0.1,0.5|71.25,64.51|74.03,62.98|72.77,65.12|70.64,61.39", "wide", "--header")]
    [InlineData("rep,a,b|" + Numbered + "|Target,5,5", "wide", "--footer 1")]
    [InlineData(Plain + "|21.90,32.10", "wide", "--footer 1")]
    [InlineData(",cost,cost,wait,wait|plan,a,b,a,b|rep,,,,|1,2.5,3.5,8.1,9.2|2,2.7,3.1,8.8,9.9", "wide", "--ignore")]
    [InlineData(Mesa, "system=tills value=wait", "differ in 'rate', so")]
    [InlineData(Mesa, "system=tills value=wait ignore=iteration", "--where rate=3")]
    [InlineData(Jmh + "|\"a\",\"avgt\",1,5,99.5,3.1,\"ns/op\",20", "", "'Param: size'")]
    [InlineData(Jmh + "|\"c\",\"avgt\",1,5,0.5,0.1,\"us/op\",10", "", "different units")]
    [InlineData("name,n,mean,sd|a,4,21.9,1|b,4,32.1,2", "paired", "only their summaries")]
    [InlineData("name,n,mean,sd|a,4.5,21.9,1|b,4,32.1,-2", "", "is not a count")]
    [InlineData("system,value|a,2.5|a,FALSE|b,3.5|b,3.1", "", "'FALSE' in 'value' is not a number")]
    public void A_table_with_two_readings_is_refused_with_the_flag(string table, string flags, string expected) =>
        Assert.Contains(expected, Assert.Throws<InvalidInputException>(() => Analyze(table, flags)).Message);

    [Theory]
    [InlineData("day,a,b|" + Numbered, "wide keep=day", "day 2.5 4, " + Both)]
    [InlineData(Plain + "|21.90,32.10", "wide footer=0", "a 21.9 5, b 32.1 5")]
    [InlineData("a,b|5.1,6.1|5.3,6.3|5.2,6.2", "wide", "a 5.2 3, b 6.2 3")]
    [InlineData("a,b|10,12|12,14|11,13|13,15|13,15", "wide", "a 11.8 5, b 13.8 5")]
    [InlineData("a,b,c|1.5,3.5,2.5|4.1,6.1,5.1|2.7,4.7,3.7|3.3,5.3,4.3", "wide", "a 2.9 4, c 3.9 4, b 4.9 4")]
    [InlineData("rep,a,b|" + Numbered + "|5,21.9,32.1", "wide", "a 21.9 5, b 32.1 5")]
    [InlineData("rep,a,b|" + Numbered + "|4b,22.4,32.6", "wide", "a 22 5, b 32.2 5")]
    [InlineData("system,n,mean,sd|a,90,2.5,1|a,85,3.5,1.2|b,97,4.5,2|b,99,5.5,1", "value=mean", "a 3 2, b 5 2")]
    [InlineData("system,late,value|a,0,5|a,1,7|a,2,6|a,NA,6|b,1,8|b,,9|b,0,9|b,0,10", "", "a 6 4, b 9 4")]
    [InlineData("old,new|1.0,11.0|2.0,12.5|3.0,12.5", "wide", "old 2 3, new 12 3")]
    [InlineData("arm,rep,won|a,1,True|a,2,FALSE|b,1,true|b,2,TRUE", "", "a 0.5 2, b 1 2")]
    [InlineData("a,b|WAHR,WAHR|FALSCH,WAHR", "wide", "a 0.5 2, b 1 2")]
    [InlineData(Mesa, "system=tills value=wait ignore=iteration ignore=rate", "2 6.95 4, 1 11.4 4")]
    [InlineData(Mesa, "system=tills value=wait where=rate=3 paired", "2 4.3 2, 1 7.3 2")]
    public void Results_that_look_like_something_else_stay(string table, string flags, string expected) =>
        Assert.Equal(expected, Describe(Analyze(table, flags)));

    /// <summary>A counter or a mean most often comes by chance in small tables of coarse numbers.</summary>
    [Fact]
    public void Clean_tables_lose_nothing_and_are_seldom_refused()
    {
        const double Refusals = 0.005;
        const double Catches = 0.015;
        var random = new Random(1);
        var count = Trials.Needed(Refusals, Catches);
        var refused = 0;
        for (var trial = 0; trial < count; trial++)
        {
            var systems = random.Next(2, 7);
            var rows = random.Next(3, 13);
            var decimals = random.Next(3);
            var level = random.Next(2) == 0 ? 5 : 50;
            var common = 2 * random.Next(2);
            string Row(int _)
            {
                var shared = level + (common * Synthetic.Normal(random));
                var values = Enumerable.Range(0, systems).Select(i => shared + i + (1.5 * Synthetic.Normal(random)));
                return string.Join(',', values.Select(value => Invariant($"{Math.Round(value, decimals) + 0.0}")));
            }

            string[] names = ["fifo", "lifo", "shortest", "random", "batch", "priority"];
            var table = string.Join(
                '|',
                Enumerable.Range(0, rows).Select(Row).Prepend(string.Join(',', names[..systems]))
            );
            try
            {
                Assert.Equal(systems * rows, Analyze(table, "wide").Replications);
            }
            catch (InvalidInputException)
            {
                refused++;
            }
        }

        new Trials(count, refused, 0).AssertErrorAtMost(Refusals, Catches);
    }

    [Fact]
    public void A_parameter_that_is_swept_once_in_each_system_is_pointed_out()
    {
        var table = "run,policy,load,wait|1,a,0.5,1.1|2,a,0.7,2.2|3,a,0.9,5|4,b,0.5,2.1|5,b,0.7,3.2|6,b,0.9,7";
        Assert.Contains("differ in 'load'", Assert.Single(Analyze(table, "value=wait").Warnings));
    }

    [Fact]
    public void The_reading_says_what_was_left_out()
    {
        var table = "id,a,b|" + Numbered + "|Mean,21.9,32.1";
        var reading = Assert.Single(Analyze(table, "wide").Reading);
        Assert.Equal(["a", "b"], reading.ValueColumns);
        Assert.Equal([new(1, "id", "labels the rows")], reading.LeftOutColumns);
        Assert.Equal([6], reading.LeftOutLines);
        Assert.Equal(
            "Read: a system in each of 'a' and 'b'. Columns left out: 'id' (labels the rows). "
                + "Lines left out as summaries or notes: 6.",
            reading.Text
        );
    }

    [Theory]
    [InlineData("rep,cost|1,20.4|2,23.1|3,21.7|4,22.4|Mean,21.9", "cost,rep|31.9,1|30.2,2|33.5,3|32.8,4", "paired")]
    [InlineData("20.4|23.1|21.7|22.4", "31.9|30.2|33.5|32.8", "")]
    [InlineData("system,rep,cost|" + RowsOfB, "system,rep,cost|" + RowsOfA, "")]
    [InlineData("a,b|20.4,31.9|23.1,30.2", "b,a|33.5,21.7|32.8,22.4", "wide paired")]
    public void Several_files_are_one_set_of_results(string first, string second, string flags) =>
        Assert.Equal(
            Both,
            Describe(Analyzer.Run(Request(Write("a.csv", first), flags) with { MorePaths = [Write("b.csv", second)] }))
        );

    [Fact]
    public void Files_that_clash_are_refused()
    {
        var first = Write("x.csv", "system,rep,cost|" + RowsOfA);
        var both = Request(first, "") with { MorePaths = [Write("y.csv", "system,rep,cost|a,1,5.5|a,2,6.5")] };
        string Refusal(AnalysisRequest request) =>
            Assert.Throws<InvalidInputException>(() => Analyzer.Run(request)).Message;
        Assert.Contains("--by-file", Refusal(both));
        Assert.Equal("y/a 6 2, x/a 21.9 4", Describe(Analyzer.Run(both with { ByFile = true, System = ["system"] })));
        Assert.Contains("given twice", Refusal(both with { MorePaths = [first] }));
        Assert.Contains(
            "not laid out like",
            Refusal(both with { MorePaths = [Write("z.csv", "system,rep,wait|" + RowsOfB)] })
        );
    }

    [Fact]
    public void A_guessed_code_page_is_announced_and_can_be_named()
    {
        var russian = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        File.WriteAllText(_folder["t.csv"], Plain.Replace("a", "Склад").Replace('|', '\n'), russian);
        var request = Request(_folder["t.csv"], "wide");
        Assert.Contains("--encoding", Assert.Single(Analyzer.Run(request).Warnings));
        var named = Analyzer.Run(request with { Encoding = "cp1251" });
        Assert.Equal("Склад", named.Selected[0].Name);
        Assert.Empty(named.Warnings);
        Assert.Throws<InvalidInputException>(() => Analyzer.Run(request with { Encoding = "klingon" }));
    }

    [Fact]
    public void The_verdict_shows_where_long_names_differ()
    {
        var stem = string.Concat(Enumerable.Repeat("com.example.", 8));
        var result = Analyze(Plain.Replace("a,b", $"{stem}heap,{stem}tree"), "wide");
        Assert.Contains("example.heap' leads", result.Sentences().First());
    }

    private static string Describe(AnalysisResult result) =>
        string.Join(
            ", ",
            result.Intervals.Select(system => Invariant($"{system.Name} {system.Estimate:0.###} {system.N}"))
        );

    private static AnalysisRequest Request(string path, string flags)
    {
        var given = flags.Split(' ').Select(flag => flag.Split('=', 2)).ToLookup(flag => flag[0], flag => flag[^1]);
        return new(path, Goal.Minimize)
        {
            Wide = given.Contains("wide") || given.Contains("rows"),
            Paired = given.Contains("paired"),
            System = given.Contains("rows") ? ["name"] : [.. given["system"]],
            Value = given["value"].SingleOrDefault(),
            Sd = given["sd"].SingleOrDefault(),
            Count = given["count"].SingleOrDefault(),
            Where = [.. given["where"]],
            Ignore = [.. given["ignore"]],
            Keep = [.. given["keep"]],
            Footer = given["footer"].Select(rows => (int?)int.Parse(rows, null)).SingleOrDefault(),
            Runs = given["runs"].Select(runs => (long?)long.Parse(runs, null)).SingleOrDefault(),
        };
    }

    private string Write(string name, string table) => _folder.Write(name, table.Replace('|', '\n'));

    private AnalysisResult Analyze(string table, string flags) => Analyzer.Run(Request(Write("t.csv", table), flags));
}
