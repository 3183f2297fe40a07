namespace RnS.Benchmarks;

/// <summary>One measurement that prints its own figures. Every subclass is found and listed by its name.</summary>
internal abstract class Benchmark(string name, string description)
{
    public string Name => name;

    public string Description => description;

    /// <summary>Whether <c>speed</c>, the command for the performance page, includes it.</summary>
    public virtual bool IsSpeed => true;

    /// <summary>Takes the arguments that follow the name.</summary>
    public abstract Task RunAsync(string[] arguments);
}
