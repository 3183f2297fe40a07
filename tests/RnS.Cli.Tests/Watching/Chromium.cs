using System.Collections.Concurrent;
using PuppeteerSharp;

namespace RnS.Cli.Tests.Watching;

/// <summary>One headless browser for all tests of pages.</summary>
[CollectionDefinition(nameof(Chromium))]
public sealed class Chromium : IAsyncLifetime, ICollectionFixture<Chromium>
{
    private const int HangGuardMilliseconds = 180_000;

    private IBrowser _browser = null!;

    public async Task InitializeAsync() =>
        _browser = await Puppeteer.LaunchAsync(
            new()
            {
                ExecutablePath = FindExecutable(),
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                ],
                Timeout = HangGuardMilliseconds,
            }
        );

    public async Task DisposeAsync() => await _browser.DisposeAsync();

    internal async Task<Tab> OpenAsync(Uri url)
    {
        var tab = new Tab(await _browser.NewPageAsync());
        tab.Page.DefaultTimeout = HangGuardMilliseconds;
        tab.Page.DefaultNavigationTimeout = HangGuardMilliseconds;
        await tab.Page.GoToAsync(url.AbsoluteUri);
        return tab;
    }

    private static string FindExecutable()
    {
        var folders = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);
        var path = folders.Select(folder => Path.Combine(folder, "chromium")).FirstOrDefault(File.Exists);
        Assert.True(path is not null, "These tests need chromium on the PATH.");
        return path;
    }
}

/// <summary>A page, with all that it has complained of and asked for.</summary>
internal sealed class Tab : IAsyncDisposable
{
    public Tab(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => Errors.Enqueue(error.Message);
        page.Request += (_, sent) => Requests.Enqueue(sent.Request.Url);
        page.Console += (_, line) => Errors.Enqueue(line.Message.Text);
    }

    public IPage Page { get; }

    /// <summary>The pages log nothing themselves, so every line in the console is an error.</summary>
    public ConcurrentQueue<string> Errors { get; } = new();

    public ConcurrentQueue<string> Requests { get; } = new();

    /// <summary>The text of all matching elements that are displayed, a line each.</summary>
    public Task<string> TextAsync(string selector) =>
        Page.EvaluateFunctionAsync<string>(
            "selector => [...document.querySelectorAll(selector)].filter(node => node.checkVisibility()).map(node "
                + "=> node.textContent).join('\\n')",
            selector
        );

    public Task UntilAsync(string selector, string text) =>
        TestProcess.UntilAsync($"{selector} shows '{text}'", async () =>
            (await TextAsync(selector)).Contains(text, StringComparison.Ordinal)
        );

    /// <summary>Each text must be on show as it was typed, and must have made no element or handler.</summary>
    public async Task AssertStaysTextAsync(params string[] texts)
    {
        var shown = await TextAsync("main");
        Assert.All(texts, text => Assert.Contains(text, shown, StringComparison.Ordinal));
        Assert.Equal(
            0,
            await Page.EvaluateExpressionAsync<int>(
                "document.querySelectorAll('main img, main script, [onerror], [onload], [onfocus]').length"
            )
        );
    }

    public ValueTask DisposeAsync() => Page.DisposeAsync();
}

/// <summary>Names that would be markup in an element, an attribute and a title.</summary>
internal static class Hostile
{
    public const string System = "<img src=x onerror=alert(1)>";
    public const string Parameter = "\"><svg onload=alert(2)>";
    public const string Value = "\" onfocus=\"alert(3)";
    public const string Run = "</title><script>alert(4)</script>&amp;";
}
