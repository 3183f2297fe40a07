using RnS.Settings;
using RnS.Streams;

namespace RnS.Modelling;

/// <summary>A model as the engine sees it: immutable, shared between threads, and a maker of simulators.</summary>
internal abstract class ModelSource
{
    /// <summary>
    /// Whether this is a user's code, which may ignore its seed or change between a run and its resumption.
    /// </summary>
    public virtual bool IsExternal => false;

    /// <summary>Whether the user vouches that every replication of a system gives the same outputs.</summary>
    public virtual bool IsDeterministic => false;

    /// <summary>Whether it reads <see cref="SimulatedSystem.TextAsTyped"/>, which is kept only on request.</summary>
    public virtual bool UsesTypedText => false;

    /// <summary>A simulator for one thread. It starts nothing until its first replication.</summary>
    public abstract ISimulator CreateSimulator(SimulatorSetup setup);

    /// <summary>The systems to compare when the experiment lists none.</summary>
    public virtual IReadOnlyList<SimulatedSystem>? OwnSystems() => null;

    /// <summary>What is wrong with a system's parameters. Each error's key is the parameter's name.</summary>
    public virtual IEnumerable<ValidationError> Check(SimulatedSystem system) => [];

    /// <summary>What is allowed but looks like a mistake in comparing these systems, in whole sentences.</summary>
    public virtual IReadOnlyList<string> Warnings(IReadOnlyList<SimulatedSystem> systems) => [];

    /// <summary>The exact law of a system's output, where the model knows it.</summary>
    public virtual OutputLaw? Law(SimulatedSystem system) => null;

    /// <summary>The true value of a measure, where the model knows it.</summary>
    public virtual double? Truth(SimulatedSystem system, Measure measure) => Law(system)?.Of(measure);

    /// <summary>A hash of each file that the model is made of, by its name in the experiment.</summary>
    public virtual IReadOnlyDictionary<string, string> Fingerprint() => new Dictionary<string, string>();

    /// <summary>Where a file of the fingerprint is, if replications may read it; null if it is in memory.</summary>
    public virtual string? PathOf(string file) => null;

    /// <summary>
    /// Asked when a file of the fingerprint has changed during the first replications. True if it was only guessed to
    /// be an input and may be the model's own output, in which case the user is told.
    /// </summary>
    public virtual bool TryTakeForOutput(string file) => false;
}

/// <summary>The judged output's name, and a callback for each retried replication.</summary>
internal sealed record SimulatorSetup(string? Output = null, Action? OnRetry = null);

/// <summary>Runs replications on one thread at a time.</summary>
internal interface ISimulator : IDisposable
{
    /// <summary>How many replications it takes to run at full speed: 1, unless requests are pipelined.</summary>
    int Batch => 1;

    /// <summary>
    /// Fills <paramref name="values"/> with the raw outputs of replications <paramref name="first"/> onwards. A value
    /// depends on its address alone. After a <see cref="ModelFailedException"/>, the values before the one it names are
    /// good.
    /// </summary>
    void Run(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    );
}
