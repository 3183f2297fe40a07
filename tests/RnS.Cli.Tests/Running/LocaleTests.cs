namespace RnS.Cli.Tests.Running;

public sealed class LocaleTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>The locale has a decimal comma and no Ł. An empty library on the search path hides ICU.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Output_is_UTF8_with_decimal_points_in_any_locale(bool hasIcu)
    {
        _folder.Write(
            "e.yaml",
            """
            goal: maximize
            procedure: equal
            budget: 2000
            model: {builtin: distribution}
            systems: [{name: Łódź, family: constant, mean: 2.5}, {name: b, family: constant, mean: 1}]
            """
        );
        var environment = new Dictionary<string, string> { ["LC_ALL"] = "de_DE.ISO-8859-1" };
        if (!hasIcu)
        {
            environment["LD_LIBRARY_PATH"] = _folder["lib"];
            foreach (var version in Enumerable.Range(50, 70))
            {
                _folder.Write($"lib/libicui18n.so.{version}", "");
            }
        }

        using var rns = TestProcess.Rns(["run", "e.yaml"], _folder.Root, environment);
        var output = (await rns.FinishAsync()).Expect(0).Output;
        Assert.All(["Łódź", "2.5", "2,000 replications"], text => Assert.Contains(text, output));
    }
}
