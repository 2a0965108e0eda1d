using System.Data;
using Dapper;

namespace Logherd.Store.Databases;

/// <summary>Passes every text parameter through <see cref="StoredText"/>, so that no query can forget to.</summary>
internal sealed class CleanParameters(object parameters) : SqlMapper.IDynamicParameters
{
    public void AddParameters(IDbCommand command, SqlMapper.Identity identity)
    {
        var source = parameters as SqlMapper.IDynamicParameters ?? new DynamicParameters(parameters);
        source.AddParameters(command, identity);
        foreach (IDataParameter parameter in command.Parameters)
        {
            if (parameter.Value is string text)
            {
                parameter.Value = StoredText.Clean(text);
            }
        }
    }
}
