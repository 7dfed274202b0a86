-- One row per sample: how well the scorecard ranks, and what it saves.
select * from {{ ref('btests__scorecard_figures') }} order by is_held_out
