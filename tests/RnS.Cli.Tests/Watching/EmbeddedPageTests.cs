using System.Text.Json;
using System.Text.RegularExpressions;
using PuppeteerSharp;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Watching;

[Collection(nameof(Chromium))]
public sealed partial class EmbeddedPageTests(Chromium chromium) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_page_follows_a_run_to_its_result_and_names_stay_text_there_and_in_the_report()
    {
        static Dictionary<string, object> System(string name, double mean, string word) =>
            new()
            {
                ["name"] = name,
                ["mean"] = mean,
                [Hostile.Parameter] = word,
            };
        var gate = new GatedModel(_folder.Root);
        gate.HoldFrom(30);
        _folder.Write(
            "experiment.json",
            JsonSerializer.Serialize(
                new
                {
                    name = Hostile.Run,
                    goal = "maximize",
                    delta = 0.05,
                    seed = 1,
                    model = JsonElement.Parse(GatedModel.Command),
                    systems = new[]
                    {
                        System(Hostile.System, 0.1, Hostile.Value),
                        System("close", 0, "a"),
                        System("far", -3, "b"),
                    },
                }
            )
        );
        using var run = TestProcess.Rns(
            ["run", "experiment.json", "--dashboard", "--workers", "2", "--out", "run", "--json"],
            _folder.Root
        );
        await TestProcess.UntilAsync("the URL is printed", () => Url().IsMatch(run.Error) || run.Process.HasExited);
        var url = new Uri(Url().Match(run.Error).Value);
        await using var tab = await chromium.OpenAsync(url);

        await tab.UntilAsync(".figures", "to reach delta 0.05");
        var earlier = await tab.TextAsync(".figures > :nth-child(3)");
        gate.HoldFrom(100);
        await TestProcess.UntilAsync("the count of replications moves", async () =>
            await tab.TextAsync(".figures > :nth-child(3)") != earlier
        );
        Assert.StartsWith("Leading so far: ", await tab.TextAsync(".headline h2"), StringComparison.Ordinal);
        Assert.Equal(("Live", "This machine"), (await tab.TextAsync("#link"), await tab.TextAsync(".list tbody th")));

        gate.Open();
        var result = (await run.FinishAsync()).Expect(0).Json;
        await tab.UntilAsync("#link", "Finished");
        Assert.Equal($"Selected: {Hostile.System}", await tab.TextAsync(".headline h2"));
        Assert.Contains(
            FormattableString.Invariant($"Replications{result.GetProperty("replications").GetInt64():N0}"),
            await tab.TextAsync(".figures"),
            StringComparison.Ordinal
        );
        await tab.AssertStaysTextAsync(Hostile.System, Hostile.Parameter, Hostile.Value, Hostile.Run);
        Assert.Empty(tab.Errors);
        Assert.All(tab.Requests, request => Assert.StartsWith(url.AbsoluteUri, request, StringComparison.Ordinal));
        await AssertSuitsAPhoneAndTheDarkAsync(tab);

        File.Delete(_folder["gated.py"]);
        var path = (await TestProcess.RunRnsAsync(_folder.Root, "report", "run", "--json"))
            .Expect(0)
            .Json.GetProperty("report")
            .GetString()!;
        await using var report = await chromium.OpenAsync(new(path));
        Assert.Equal(await tab.TextAsync(".headline"), await report.TextAsync(".headline"));
        Assert.Equal($"{Hostile.Run} · RnS report", await report.Page.GetTitleAsync());
        await report.AssertStaysTextAsync(Hostile.System, Hostile.Parameter, Hostile.Value, Hostile.Run);
        await AssertSuitsAPhoneAndTheDarkAsync(report);
        Assert.Empty(report.Errors);
        Assert.Single(report.Requests);
    }

    [Fact]
    public async Task A_piped_run_that_nobody_watches_ends_without_waiting()
    {
        _folder.Write(
            "two.yaml",
            "goal: maximize\ndelta: 1\nseed: 1\nmodel: {builtin: distribution}\n"
                + "systems: [{name: a, count: 2, family: normal, mean: 0, sd: 1}]"
        );
        var run = (await TestProcess.RunRnsAsync(_folder.Root, "run", "two.yaml", "--dashboard", "--json")).Expect(0);
        Assert.Equal("selected", run.Json.GetProperty("status").GetString());
        Assert.Single(Url().Matches(run.Error));
    }

    [Fact]
    public async Task Analyze_and_evaluate_write_reports_in_which_names_stay_text()
    {
        _folder.Write(
            "my results.csv",
            "system,value\n"
                + string.Concat(
                    Enumerable.Range(0, 12).Select(i => $"{Hostile.System},{20 + (i % 3)}\nplain,{10 + (i % 4)}\n")
                )
        );
        (
            await TestProcess.RunRnsAsync(
                _folder.Root,
                "analyze",
                "my results.csv",
                "--goal",
                "maximize",
                "--report",
                "analysis.html"
            )
        ).Expect(0);
        await using var analysis = await chromium.OpenAsync(new(_folder["analysis.html"]));
        await analysis.AssertStaysTextAsync(
            Hostile.System,
            "it is the best of the 2 systems",
            "rns analyze 'my results.csv' --goal maximize"
        );

        _folder.Write(
            "far.yaml",
            $$"""
            name: '{{Hostile.Run}}'
            goal: maximize
            delta: 1
            model: {builtin: distribution}
            systems: [{name: a, family: normal, mean: 100, sd: 1}, {name: b, family: normal, mean: 0, sd: 1}]
            """
        );
        var seed = (
            await TestProcess.RunRnsAsync(
                _folder.Root,
                "evaluate",
                "far.yaml",
                "--trials",
                "10",
                "--report",
                "trials.html",
                "--json"
            )
        )
            .Expect(0)
            .Json.GetProperty("seed");
        await using var trials = await chromium.OpenAsync(new(_folder["trials.html"]));

        // Clopper and Pearson's lower end for 10 of 10 is 0.025^(1/10).
        await trials.AssertStaysTextAsync(
            Hostile.Run,
            "within 1 of the best in 100% of trials",
            "0.692 to 1.000",
            $"--seed {seed}"
        );
        Assert.Empty(analysis.Errors.Concat(trials.Errors));
    }

    private static async Task AssertSuitsAPhoneAndTheDarkAsync(Tab tab)
    {
        async Task<int> BrightnessAsync(string scheme)
        {
            await tab.Page.EmulateMediaFeaturesAsync([
                new() { MediaFeature = MediaFeature.PrefersColorScheme, Value = scheme },
            ]);
            return await tab.Page.EvaluateExpressionAsync<int>(
                @"Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0])"
            );
        }

        Assert.InRange(await BrightnessAsync("light"), 200, 255);
        Assert.InRange(await BrightnessAsync("dark"), 0, 55);
        await tab.Page.SetViewportAsync(new() { Width = 360, Height = 700 });
        Assert.InRange(await tab.Page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 0, 360);
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+/")]
    private static partial Regex Url();
}
