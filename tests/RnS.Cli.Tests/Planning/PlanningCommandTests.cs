using System.Text.Json;
using System.Text.RegularExpressions;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Planning;

public sealed class PlanningCommandTests : IDisposable
{
    private const string Pair = """
        goal: minimize
        delta: 0.5
        model: {builtin: distribution}
        systems: [{name: a, family: normal, mean: 0, sd: 1}, {name: b, family: normal, mean: 0.6, sd: 1}]
        """;

    private readonly TempFolder _folder = new();

    public PlanningCommandTests() => _folder.Write("pair.yaml", Pair);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Evaluate_compares_procedures_on_one_drawn_seed()
    {
        string[] arguments =
        [
            "evaluate",
            "pair.yaml",
            "--trials",
            "50",
            "--procedure",
            "rinott",
            "--procedure",
            "{name: rinott, first_stage: 20}",
            "--procedure",
            "race",
        ];
        var report = (await Rns([.. arguments, "--json"])).Expect(0).Json;
        var means = report
            .GetProperty("results")
            .EnumerateArray()
            .Select(score => score.GetProperty("mean_replications").GetDouble())
            .ToList();
        var text = (await Rns([.. arguments, "--seed", $"{report.GetProperty("seed")}", "--workers", "3"]))
            .Expect(0)
            .Output;

        Assert.Equal(means[0], means[1]);
        Assert.Matches($@"\n  race +good-selection .* {means[2]:F0} ±", text);
        Assert.Contains("rinott (first_stage: 20)", text);
    }

    [Fact]
    public async Task An_interrupted_evaluation_reports_its_finished_trials()
    {
        // With this seed the first trials end short of the hold, and a later one comes to it.
        _folder.Write("held.yaml", StallingModel.Experiment(systems: 2, holdFrom: 120, delta: "0.5"));
        using var process = TestProcess.Rns(
            ["evaluate", "held.yaml", "--trials", "10000", "--workers", "1", "--json"],
            _folder.Root
        );
        await TestProcess.UntilAsync("progress is shown", () =>
            process.Error.Contains("left", StringComparison.Ordinal)
        );
        await process.SignalAsync("TERM");
        var report = (await process.FinishAsync()).Expect(4).Json;

        Assert.True(report.GetProperty("interrupted").GetBoolean());
        Assert.InRange(report.GetProperty("results")[0].GetProperty("trials").GetInt64(), 1, 9_999);
    }

    /// <summary>For two systems Bechhofer's h is √2 z = 2.326174, so each takes ⌈(h/0.5)²⌉ = 22.</summary>
    [Fact]
    public async Task Plan_prices_procedures_and_gives_constants()
    {
        var plan = (await Rns("plan", "pair.yaml", "--json")).Expect(0).Json;
        var text = (await Rns("plan", "pair.yaml", "--pilot", "100")).Expect(0).Output;
        var constant = (await Rns("plan", "constant", "bechhofer", "--systems", "2", "--json")).Expect(0).Json;

        Assert.Equal(
            44,
            plan.GetProperty("procedures")
                .EnumerateArray()
                .Single(cost => cost.GetProperty("procedure").GetString() == "bechhofer")
                .GetProperty("replications")
                .GetDouble()
        );
        Assert.Matches(@"\* +race +good-selection", text);
        Assert.Contains("hoeffding: it needs bounded outputs", text);
        Assert.Equal(2.326174, constant.GetProperty("value").GetDouble(), 1e-6);
        Assert.Equal([_folder["pair.yaml"]], Directory.GetFileSystemEntries(_folder.Root));
    }

    [Theory]
    [InlineData("evaluate pair.yaml --trials 0", "--trials must be at least 1")]
    [InlineData("evaluate pair.yaml --procedure race --procedure awd", "'awd' spends a fixed number")]
    [InlineData("plan", "Name an experiment")]
    [InlineData("plan pair.yaml --pilot 1", "A pilot takes from 12")]
    [InlineData("plan constant rinott --systems 10", "needs a first stage")]
    [InlineData("procedures rinot", "Did you mean 'rinott'?")]
    public async Task Bad_input_is_refused_with_its_cause(string command, string cause) =>
        Assert.Contains(cause, (await Rns(command.Split(' '))).Expect(2).Error);

    [Fact]
    public async Task The_table_in_the_docs_matches_the_listed_procedures()
    {
        static string Listed(JsonElement entry)
        {
            var allows = string.Join(", ", entry.GetProperty("allows").EnumerateArray());
            return $"{entry.GetProperty("name")}|{entry.GetProperty("guarantee")}|{allows}";
        }

        var listed = (await Rns("procedures", "--json"))
            .Expect(0)
            .Json.GetProperty("procedures")
            .EnumerateArray()
            .Select(Listed);
        var rows = Regex.Matches(
            await File.ReadAllTextAsync(Repository.Path("docs", "procedures", "README.md")),
            @"^\| \[`(.+?)`\]\((.+?)\) \| (.+?) \| (.*?) ?\|",
            RegexOptions.Multiline
        );

        Assert.Equal(listed, rows.Select(row => $"{row.Groups[1]}|{row.Groups[3]}|{row.Groups[4]}"));
        Assert.All(rows, row =>
            Assert.Contains(
                $"`{row.Groups[1]}`",
                File.ReadAllText(Repository.Path("docs", "procedures", row.Groups[2].Value))
            )
        );
        Assert.Contains(
            "constant: exact or simple; by default exact",
            (await Rns("procedures", "rinott")).Expect(0).Output
        );
    }

    private Task<Finished> Rns(params string[] arguments) => TestProcess.RunRnsAsync(_folder.Root, arguments);
}
