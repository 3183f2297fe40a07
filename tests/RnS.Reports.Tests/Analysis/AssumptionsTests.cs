using System.Text.Json;
using RnS.Reports.Analysis;
using RnS.Reports.Pages;

namespace RnS.Reports.Tests.Analysis;

/// <summary>Every check of a rate has the false-alarm chance and the power that <see cref="Trials"/> states.</summary>
public sealed class AssumptionsTests : IDisposable
{
    private const double Alpha = 0.05;
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(2, 3, false, 0)]
    [InlineData(2, 10, false, 0)]
    [InlineData(5, 30, false, 0)]
    [InlineData(100, 4, false, 0)]
    [InlineData(40, 10, false, 0)]
    [InlineData(10, 10, false, 5)]
    [InlineData(10, 10, true, 5)]
    public void Normal_data_lose_their_claim_in_under_one_analysis_in_200(int k, int n, bool paired, double common)
    {
        const double FalseAlarms = 0.005;
        const double Catches = 0.015;
        var trials = AnalysisTrials.Run("normal", k, n, paired, Trials.Needed(FalseAlarms, Catches), common);
        trials.Withdrawn.AssertErrorAtMost(FalseAlarms, Catches);
    }

    [Theory]
    [InlineData("exponential cost", 2, 10, false)]
    [InlineData("exponential cost", 20, 5, false)]
    [InlineData("exponential cost", 5, 200, false)]
    [InlineData("exponential cost", 10, 10, true)]
    [InlineData("mild cost", 50, 10, false)]
    [InlineData("lognormal cost", 10, 5, false)]
    [InlineData("lognormal gain", 5, 30, true)]
    [InlineData("shared penalty", 20, 10, false)]
    [InlineData("shared rare penalty", 5, 30, false)]
    [InlineData("coin", 5, 100, false)]
    [InlineData("skewed rivals", 20, 10, false)]
    [InlineData("skewed rivals", 5, 30, false)]
    [InlineData("skewed rivals", 20, 30, true)]
    [InlineData("skewed best", 2, 100, false)]
    [InlineData("risky rival", 2, 100, false)]
    public void A_wrong_claim_is_made_at_most_one_time_in_twenty(string family, int k, int n, bool paired) =>
        AnalysisTrials.Run(family, k, n, paired, Trials.Needed(Alpha)).Wrong.AssertErrorAtMost(Alpha);

    [Theory]
    [InlineData("zeros", "all 100 of the values of 'a' are the same")]
    [InlineData("nearly all zeros", "98 of the 100 values of 'a' are the same")]
    [InlineData("outlier", "one of the values of 'a' lies far from all the rest")]
    [InlineData("skew", "the values of 'a' are too skewed for 100 replications")]
    public void Data_that_belie_normality_void_the_claim_in_words_json_and_report(string kind, string reason)
    {
        int Value(int i) =>
            kind switch
            {
                "zeros" => 0,
                "nearly all zeros" => i is 30 or 60 ? i : 0,
                "outlier" => i == 50 ? 900 : i * 7 % 23,
                _ => (i * 7 % 23) + (i % 11 == 5 ? 200 : 0),
            };
        var result = Analyze(100, i => $"{Value(i)}.0,{1000 + (i * 5 % 17)}.5");

        Assert.Equal("a", result.Selected[0].Name);
        Assert.False(result.Guarantee.Met);
        Assert.Null(result.Guarantee.CertifiedGap);
        var words = string.Join(' ', result.Sentences());
        Assert.Contains(reason, words);
        Assert.DoesNotContain("95%", words);
        var json = JsonSerializer.SerializeToElement(result, Results.Json.Options).GetProperty("guarantee");
        Assert.Contains(reason, json.GetProperty("withdrawn").GetString());
        var page = System.Net.WebUtility.HtmlDecode(string.Concat(AnalysisReport.Build("t", result, "rns").Body));
        Assert.Contains(reason, page);
        Assert.DoesNotContain("95%", page);
    }

    [Fact]
    public void An_open_question_asks_for_a_fresh_sample_and_says_what_may_be_hidden()
    {
        var result = Analyze(30, i => $"{i * 7 % 23}.5,{i * 5 % 24}.25");

        // The 30th root of 0.05 is 0.90497.
        Assert.Equal(0.09503, result.Guarantee.Unseen!.Chance, 1e-5);
        Assert.Equal(result.MoreReplications + 60, result.FreshReplications);
        var words = string.Join(' ', result.Sentences());
        Assert.Contains("rarer than 1 in 10 may not have shown in 30 replications", words);
        Assert.Contains("a fresh sample", words);
        Assert.DoesNotContain("more replications", words);
    }

    private AnalysisResult Analyze(int rows, Func<int, string> row)
    {
        var path = _folder.Write("t.csv", "a,b\n" + string.Join('\n', Enumerable.Range(0, rows).Select(row)));
        return Analyzer.Run(new(path, Goal.Minimize) { Wide = true, Delta = 0.1 });
    }
}
