using System.Security.Cryptography;
using RnS.Modelling;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Streams;

namespace RnS.Engine;

/// <summary>A checked problem with its model and procedure: all that is fixed before the first replication.</summary>
internal sealed class Study
{
    private const int MostRepeatedNamesListed = 10;

    /// <exception cref="InvalidInputException">
    /// The procedure cannot honour the options, or two systems share a name.
    /// </exception>
    public Study(SelectionOptions options, IEnumerable<SimulatedSystem> systems, ModelSource model)
    {
        var sorted = systems.ToArray();
        Array.Sort(Array.ConvertAll(sorted, system => system.Name), sorted, StringComparer.Ordinal);
        Systems = sorted;
        Model = model;
        Options = options with { Seed = options.Seed ?? DrawSeed(), Procedure = ProcedureCatalog.NameFor(options) };
        Problem = new(Options, sorted.Length, i => model.Law(sorted[i]));

        var problems = ProblemChecks.Find(Problem).ConvertAll(error => error.Message);
        problems.AddRange(
            sorted
                .Skip(1)
                .Where((system, i) => system.Name == sorted[i].Name)
                .Select(system => $"Two systems are named '{system.Name}'.")
                .Distinct()
                .Take(MostRepeatedNamesListed)
        );
        if (problems.Count > 0)
        {
            throw new InvalidInputException(problems);
        }

        Info = ProcedureCatalog.Find(Options.Procedure)!;
        Procedure = CreateProcedure();
    }

    /// <summary>The options, with the seed and the procedure settled.</summary>
    public SelectionOptions Options { get; }

    /// <summary>In the ordinal order of their names, so that the order of the input has no effect.</summary>
    public IReadOnlyList<SimulatedSystem> Systems { get; }

    public ModelSource Model { get; }

    public Problem Problem { get; }

    public ProcedureInfo Info { get; }

    public Procedure Procedure { get; }

    public static long DrawSeed() => RandomNumberGenerator.GetInt32(1, int.MaxValue);

    public StreamFamily Streams(int system, long trial = 0) =>
        new(Options.Seed!.Value, trial, Systems[system].Name, Options.CommonRandomNumbers);

    private Procedure CreateProcedure()
    {
        if (Model.IsDeterministic)
        {
            return new OneReplicationEach(Problem);
        }

        return Problem.Top == Problem.K ? new SelectAll(Problem, Info.IsFixedBudget) : Info.Create(Problem);
    }
}
