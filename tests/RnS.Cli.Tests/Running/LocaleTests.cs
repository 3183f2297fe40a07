namespace RnS.Cli.Tests.Running;

public sealed class LocaleTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>The first locale has a decimal comma and no Ł. The second run has no culture data at all.</summary>
    [Theory]
    [InlineData("LC_ALL", "de_DE.ISO-8859-1")]
    [InlineData("DOTNET_SYSTEM_GLOBALIZATION_INVARIANT", "1")]
    public async Task Output_is_UTF8_with_decimal_points_in_any_locale(string variable, string value)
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
        using var rns = TestProcess.Rns(
            ["run", "e.yaml"],
            _folder.Root,
            new Dictionary<string, string> { [variable] = value }
        );

        var output = (await rns.FinishAsync()).Expect(0).Output;
        Assert.All(["Łódź", "2.5", "2,000 replications"], text => Assert.Contains(text, output));
    }
}
