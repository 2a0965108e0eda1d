namespace Logherd.Http.Records;

/// <summary>A field of a request that changes something. Left out, it keeps what is stored; null clears it.</summary>
internal readonly struct Patch<T>(T value)
{
    public bool IsGiven { get; } = true;

    public static implicit operator Patch<T>(T value) => new(value);

    public T Or(T stored) => IsGiven ? value : stored;
}
