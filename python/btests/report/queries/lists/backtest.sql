-- One row per sample.
select * from {{ ref('btests__backtest') }} order by first_day
