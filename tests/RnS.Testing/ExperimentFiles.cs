using RnS.Experiments.Files;

namespace RnS.Testing;

/// <summary>A base for tests that write experiment files and read them.</summary>
public abstract class ExperimentFiles : IDisposable
{
    protected const string Head = "goal: maximize\ndelta: 0.1\nseed: 1\n";

    /// <summary>Lines 1 to 4 of an experiment whose model takes any parameters.</summary>
    protected const string Open = Head + "model: {command: [python3]}\n";

    protected const string FlowLine = Head + "model: {builtin: flow-line, rate_total: 5, buffer_total: 3}\n";

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Each system as its name, and its parameters with their types.</summary>
    private protected static string[] Describe(Experiment experiment) =>
        [
            .. experiment.Study.Systems.Select(system =>
                system.Name
                + ":"
                + string.Concat(
                    system.Keys.Zip(system.Values, (key, value) =>
                        $" {key}={SimulatedSystem.Format(value)}{Suffix(value)}"
                    )
                )
            ),
        ];

    /// <summary>Also checks that the resolved form is a fixed point with the same systems.</summary>
    private protected Experiment Load(string text, Overrides? overrides = null, string file = "e.yaml")
    {
        var experiment = ExperimentReader.Load(Folder.Write(file, text), overrides ?? new());
        var again = ExperimentReader.Parse(experiment.Resolved, "resolved.json", ModelPolicy.Local);
        Assert.Equal(experiment.Resolved, again.Resolved);
        Assert.Equal(Describe(experiment), Describe(again));
        return experiment;
    }

    private protected string[] Problems(string text, Overrides? overrides = null, string file = "e.yaml") =>
        [
            .. Assert
                .Throws<InvalidInputException>(() =>
                    ExperimentReader.Load(Folder.Write(file, text), overrides ?? new())
                )
                .Problems.Select(problem => problem.Replace(Folder.Root + Path.DirectorySeparatorChar, "")),
        ];

    private static string Suffix(object value) =>
        value switch
        {
            double => "d",
            string => "s",
            _ => "",
        };
}
