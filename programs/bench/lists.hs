module Main (main) where

import Data.List (foldl')

sortBy :: (a -> a -> Bool) -> [a] -> [a]
sortBy _ [] = []
sortBy before xs = mergeAll before (map (: []) xs)

mergeAll :: (a -> a -> Bool) -> [[a]] -> [a]
mergeAll _ [xs] = xs
mergeAll before runs = mergeAll before (mergePairs before runs)

mergePairs :: (a -> a -> Bool) -> [[a]] -> [[a]]
mergePairs before (xs : ys : rest) = merge before xs ys : mergePairs before rest
mergePairs _ runs = runs

merge :: (a -> a -> Bool) -> [a] -> [a] -> [a]
merge _ [] ys = ys
merge _ xs [] = xs
merge before (x : xs) (y : ys)
  | before x y = x : merge before xs (y : ys)
  | otherwise = y : merge before (x : xs) ys

insertions :: a -> [a] -> [[a]]
insertions x [] = [[x]]
insertions x (y : ys) = (x : y : ys) : map (y :) (insertions x ys)

permutations :: [a] -> [[a]]
permutations = foldr (concatMap . insertions) [[]]

digest :: [Int] -> Int
digest = foldl' (\h x -> (h * 31 + x) `mod` 1000003) 0

stages :: [Int -> Int]
stages = map (\k x -> (x * k + 1) `mod` 10007) [1 .. 100]

main :: IO ()
main = do
  print (digest (sortBy (<=) (take 300000 (iterate (\x -> x * 48271 `mod` 2147483647) 1))))
  print (digest (map digest (permutations [1 .. 10])))
  print (sum (map (\x -> foldl' (\y f -> f y) x stages) [1 .. 100000]))
