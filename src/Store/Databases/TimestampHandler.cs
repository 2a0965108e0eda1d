using System.Data;
using System.Globalization;
using Dapper;

namespace Logherd.Store.Databases;

/// <summary>Lets rows and parameters hold a <see cref="Timestamp"/>.</summary>
internal sealed class TimestampHandler : SqlMapper.TypeHandler<Timestamp>
{
    public override Timestamp Parse(object value) => Convert.ToInt64(value, CultureInfo.InvariantCulture);

    public override void SetValue(IDbDataParameter parameter, Timestamp value)
    {
        parameter.DbType = DbType.Int64;
        parameter.Value = value.Milliseconds;
    }
}
