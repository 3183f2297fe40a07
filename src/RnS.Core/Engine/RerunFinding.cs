namespace RnS.Engine;

/// <summary>What reruns have shown of a model, from the least grave to the gravest. The numbers are stored.</summary>
internal enum RerunFinding
{
    None = 0,

    /// <summary>The reruns gave the values that the run had.</summary>
    Repeatable = 1,

    /// <summary>The model failed in a rerun.</summary>
    Failed = 2,

    /// <summary>The reruns gave other values, as independent draws would. This alone voids no guarantee.</summary>
    NotRepeatable = 3,

    /// <summary>The model never repeats itself, and alone it gives values unlike those of the run.</summary>
    Shifted = 4,

    /// <summary>Alone the model repeats itself exactly, but in the run it gave other values.</summary>
    Disturbed = 5,

    /// <summary>Newly started models agree with each other, but one that has already run does not.</summary>
    CarriesState = 6,

    /// <summary>A model that was declared deterministic gave another value.</summary>
    NotDeterministic = 7,
}
