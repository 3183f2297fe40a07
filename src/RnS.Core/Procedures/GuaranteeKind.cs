namespace RnS;

/// <summary>What a procedure promises.</summary>
public enum GuaranteeKind
{
    /// <summary>With the stated confidence the pick is within delta of the best, whatever the true values.</summary>
    GoodSelection,

    /// <summary>With the stated confidence the pick is the best, if the best leads by delta.</summary>
    CorrectSelection,

    /// <summary>One of those promises, in a limit only.</summary>
    Asymptotic,

    /// <summary>No promise: a fixed budget, or a heuristic.</summary>
    None,
}
