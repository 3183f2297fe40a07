using RnS.Engine;
using RnS.Procedures;
using RnS.Procedures.Catalog;

namespace RnS.Testing;

/// <summary>A procedure in one of its forms, and the symmetries that its mathematics has.</summary>
internal sealed record ConformanceCase(string Procedure, string? Variant = null)
{
    /// <summary>Neither a multiple of a batch nor of the number of systems.</summary>
    public const long FixedBudget = 403;

    public string Name => Variant is null ? Procedure : $"{Procedure}: {Variant}";

    public ProcedureInfo Info => ProcedureCatalog.Find(Procedure)!;

    /// <summary>The procedure's options, in the form of <see cref="Known.Options"/>.</summary>
    public Func<Scene, string> Settings { get; init; } = _ => "";

    /// <summary>Before the scene's scale is applied.</summary>
    public double Delta { get; init; } = 0.125;

    public int Top { get; init; } = 1;

    public Measure Measure { get; init; } = Measure.Mean;

    public bool HasRange { get; init; }

    public bool IsCommon { get; init; }

    /// <summary>Whether minimising the negated outputs is the same problem.</summary>
    public bool Mirrors { get; init; } = true;

    /// <summary>Whether multiplying outputs and delta by one factor is.</summary>
    public bool Scales { get; init; } = true;

    /// <summary>Whether adding a constant to the outputs is.</summary>
    public bool Shifts { get; init; } = true;

    public SelectionOptions Options(Scene scene) =>
        Known.Options(Procedure, Settings(scene)) with
        {
            Goal = scene.Scale > 0 ? Goal.Maximize : Goal.Minimize,
            Delta = Info.IsFixedBudget ? null : Delta * Math.Abs(scene.Scale),
            Budget = Info.IsFixedBudget ? FixedBudget : null,
            Top = Math.Min(Top, scene.Means.Length),
            Measure = Measure,
            Range = HasRange ? scene.Range : null,
            CommonRandomNumbers = IsCommon,
        };

    /// <summary>
    /// A study of a few hundred to some tens of thousands of replications; of <see cref="Scene.Close"/> by default.
    /// </summary>
    public Study Study(Scene? scene = null, Func<SelectionOptions, SelectionOptions>? change = null)
    {
        scene ??= Scene.Close;
        var options = Options(scene);
        return new(change?.Invoke(options) ?? options, scene.Systems.Take(Info.MaxSystems), scene.Model);
    }
}
