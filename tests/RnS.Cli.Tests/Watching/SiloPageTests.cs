using System.Net;
using RnS.Experiments.Files;
using RnS.Hosting.Embedded;
using RnS.Hosting.Http;
using RnS.Storage;

namespace RnS.Cli.Tests.Watching;

/// <summary>The page as a cluster's silos serve it: behind a token, starting on the list of runs.</summary>
[Collection(nameof(Chromium))]
public sealed class SiloPageTests(Chromium chromium, SiloPageTests.Silo silo) : IClassFixture<SiloPageTests.Silo>
{
    private const string Token = "s3cret-of-this-test";

    [Fact]
    public async Task The_keyboard_alone_gives_the_token_and_opens_a_run_and_no_URL_holds_the_token()
    {
        await using var server = await silo.ServeAsync(Token);
        await using var tab = await chromium.OpenAsync(server.Url);
        async Task EnterAsync(string text)
        {
            await tab.Page.Keyboard.TypeAsync(text);
            await tab.Page.Keyboard.PressAsync("Enter");
        }

        await tab.UntilAsync("#login", "Enter the token");
        Assert.Empty(tab.Errors);
        await EnterAsync("wrong");
        await tab.UntilAsync("#refusal", "refused");
        Assert.Equal("", await tab.TextAsync("#view"));

        await EnterAsync(Token);
        await tab.UntilAsync("#view", "0 running, 1 in all");
        await tab.AssertStaysTextAsync(Hostile.Run, Hostile.System);
        await tab.Page.Keyboard.PressAsync("Tab");
        await EnterAsync("");
        await tab.UntilAsync(".headline", "There is no guarantee");
        await tab.AssertStaysTextAsync(Hostile.Run, Hostile.System, "Replications spent", "budget 300");
        Assert.DoesNotContain("Certified gap", await tab.TextAsync("#view"), StringComparison.Ordinal);

        await tab.Page.ReloadAsync();
        await tab.UntilAsync(".headline", "Selected");
        await tab.Page.ClickAsync("#forget");
        await tab.Page.ReloadAsync();
        await tab.UntilAsync("#login", "Enter the token");
        Assert.DoesNotContain(tab.Requests, request => request.Contains(Token, StringComparison.Ordinal));
        Assert.All(tab.Errors, error => Assert.Contains("401", error, StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_page_says_that_it_lost_the_server_keeps_what_it_had_and_recovers()
    {
        var first = await silo.ServeAsync(token: null);
        var url = first.Url;
        await using var tab = await chromium.OpenAsync(new(url, "#run"));
        await tab.UntilAsync("#link", "Live");

        await first.DisposeAsync();
        await tab.UntilAsync("#trouble", "Lost the connection to the server. What you see is from");
        Assert.StartsWith("Selected", await tab.TextAsync(".stale .headline"), StringComparison.Ordinal);

        string? notReady = "This silo is still joining.";
        await using var second = await silo.ServeAsync(token: null, url.Port, () => notReady);
        await tab.UntilAsync("#trouble", notReady);
        notReady = null;
        await tab.UntilAsync("#link", "Live");
        Assert.Equal("", await tab.TextAsync("#trouble, .stale"));

        await tab.Page.EvaluateExpressionAsync("location.hash = 'other'");
        await tab.UntilAsync("#trouble", "There is no run 'other'.");
    }

    [Fact]
    public async Task Only_the_empty_shell_is_open_to_all_and_it_allows_no_inline_code()
    {
        await using var server = await silo.ServeAsync(Token);
        using var client = new HttpClient { BaseAddress = server.Url };
        using var shell = await client.GetAsync("/");
        var policy = Assert.Single(shell.EnsureSuccessStatusCode().Headers.GetValues("Content-Security-Policy"));
        Assert.StartsWith("default-src 'none'; script-src 'self';", policy, StringComparison.Ordinal);
        Assert.DoesNotContain("unsafe", policy, StringComparison.Ordinal);
        foreach (var feed in new[] { "/page/feed", "/page/feed?run=run" })
        {
            using var refused = await client.GetAsync(feed, HttpCompletionOption.ResponseHeadersRead);
            Assert.Equal(HttpStatusCode.Unauthorized, refused.StatusCode);
        }
    }

    /// <summary>A silo with one finished run, of a procedure that certifies no gap.</summary>
    public sealed class Silo : IAsyncLifetime, IDisposable
    {
        private const string Experiment = $$"""
            name: '{{Hostile.Run}}'
            goal: minimize
            budget: 300
            seed: 1
            model: {builtin: distribution}
            systems:
              - {name: '{{Hostile.System}}', family: normal, mean: -9, sd: 1}
              - {name: rival, count: 4, family: normal, mean: 0, sd: 1}
            """;

        private readonly TempFolder _folder = new();
        private RunDirectory _directory = null!;
        private EmbeddedSilo _silo = null!;

        public async Task InitializeAsync()
        {
            _directory = RunDirectory.Create(_folder["run"], "run");
            _silo = await EmbeddedSilo.StartAsync(_directory, workers: 1);
            await _silo.Runs.SubmitAsync("run", ExperimentReader.Parse(Experiment, "experiment", ModelPolicy.Local));
            await _silo.Runs.WatchAsync("run", CancellationToken.None).LastAsync();
        }

        public async Task DisposeAsync() => await _silo.DisposeAsync();

        public void Dispose()
        {
            _directory.Dispose();
            _folder.Dispose();
        }

        internal Task<WebServer> ServeAsync(string? token, int port = 0, Func<string?>? notReady = null) =>
            WebServer.StartAsync(
                new(new(IPAddress.Loopback, port)) { Token = token, NotReady = notReady ?? (() => null) },
                _silo.Services
            );
    }
}
